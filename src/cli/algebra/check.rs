//! `check`: whether polynomials compute square roots, and what they are if they do.

use std::path::PathBuf;

use clap::Args;
use num_bigint::BigUint;
use serde::Serialize;

use super::source::Source;
use super::tree;
use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::{Family, Polynomial, Prime, SignVector, Tree, Verdict};

/// Text is for reading, so it leaves out longer polynomials and cuts longer sign vectors short.
const MAX_SHOWN: usize = 256;

#[derive(Args)]
pub(in crate::cli) struct Check {
    /// An odd prime, as a number or an expression
    p: String,
    /// The polynomial [default: standard input]
    poly: Option<String>,
    /// Read the polynomials from a file
    #[arg(long, value_name = "F", conflicts_with = "poly")]
    file: Option<PathBuf>,
    /// Draw the tree of remainders, and mark each gluing at which the degree drops
    #[arg(long)]
    tree: bool,
    #[command(flatten)]
    source: Source,
}

impl Check {
    pub(super) fn run(self, out: &mut Output) -> Outcome {
        let prime: Prime = self.p.parse()?;
        let functions = self
            .source
            .read(&prime, self.poly.as_deref(), self.file.as_deref())?;
        let count = functions.len();
        for (i, function) in functions.into_iter().enumerate() {
            let f = function.reduce();
            let tree = self.tree.then(|| f.tree()).transpose()?;
            let record = Record::new(&f, tree.as_ref())?;
            if !record.valid {
                out.answer_no();
            }
            record.write(out, &super::name(i, count))?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct Record<'a> {
    p: Quoted<&'a Prime>,
    valid: bool,
    degree: Option<Quoted<BigUint>>,
    terms: &'a Polynomial,
    #[serde(flatten)]
    structure: Option<Structure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<Quoted<BigUint>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<tree::Node<'a>>,
}

/// What a polynomial that computes square roots has.
#[derive(Serialize)]
struct Structure {
    /// All r signs, if they are within the limit.
    signs: Option<Quoted<SignVector>>,
    alternating_order: Quoted<usize>,
    tonelli_shanks: bool,
    family_signs: Quoted<SignVector>,
    family_root: Quoted<BigUint>,
    orbit_size: Quoted<usize>,
    orbit_representative: Quoted<SignVector>,
    /// Null where the tree is past its limits.
    drops_before_last_gluing: Option<bool>,
}

impl Structure {
    fn new(f: &Polynomial, family: &Family, signs: SignVector) -> Outcome<Self> {
        let drops = f
            .expect_small_tree()
            .and_then(|()| f.drops_before_last_gluing());
        Ok(Self {
            signs: family.full_signs(&signs).ok().map(Quoted),
            alternating_order: Quoted(signs.len()),
            tonelli_shanks: family.is_tonelli_shanks(),
            family_root: Quoted(family.root()?),
            orbit_size: Quoted(2 * signs.len()),
            orbit_representative: Quoted(signs.orbit_representative()),
            family_signs: Quoted(signs),
            drops_before_last_gluing: drops.ok(),
        })
    }

    fn fields(&self, show: impl Fn(&SignVector) -> String) -> Vec<(&'static str, String)> {
        let mut fields: Vec<_> = self
            .signs
            .iter()
            .map(|signs| ("signs", show(&signs.0)))
            .collect();
        fields.push(("alternating order", self.alternating_order.0.to_string()));
        if self
            .signs
            .as_ref()
            .is_none_or(|signs| signs.0 != self.family_signs.0)
        {
            fields.push((
                "family signs",
                format!(
                    "{} for the root {}",
                    show(&self.family_signs.0),
                    self.family_root.0
                ),
            ));
        }
        fields.push((
            "Tonelli–Shanks",
            if self.tonelli_shanks { "yes" } else { "no" }.into(),
        ));
        let least = show(&self.orbit_representative.0);
        fields.push((
            "orbit",
            format!(
                "{} polynomials, the first with signs {least}",
                self.orbit_size.0
            ),
        ));
        if self.drops_before_last_gluing == Some(true) {
            fields.push(("tree", "the degree drops before the last gluing".into()));
        }
        fields
    }
}

impl<'a> Record<'a> {
    fn new(f: &'a Polynomial, tree: Option<&'a Tree>) -> Outcome<Self> {
        let (structure, counterexample) = match f.check()? {
            Verdict::Valid { family, signs } => (Some(Structure::new(f, &family, signs)?), None),
            Verdict::Invalid { counterexample } => (None, Some(Quoted(counterexample))),
        };
        Ok(Self {
            p: Quoted(f.prime()),
            valid: structure.is_some(),
            degree: f.degree().map(Quoted),
            terms: f,
            structure,
            counterexample,
            tree: tree.map(tree::Node),
        })
    }

    fn write(&self, out: &mut Output, name: &str) -> Outcome {
        match (out.format, &self.tree) {
            (Format::Json, _) => out.json(self),
            (Format::Csv, None) => self.write_csv(out),
            (Format::Csv, Some(root)) => root.write(out, name),
            (_, root) => {
                self.write_report(out, name)?;
                root.iter().try_for_each(|root| root.write(out, name))
            }
        }
    }

    fn write_csv(&self, out: &mut Output) -> Outcome {
        fn cell(value: Option<&Quoted<impl ToString>>) -> String {
            value.map(|value| value.0.to_string()).unwrap_or_default()
        }
        let flag = |value: Option<bool>| cell(value.map(Quoted).as_ref());
        let structure = self.structure.as_ref();
        out.csv_row(
            &[
                "p",
                "valid",
                "degree",
                "signs",
                "alternating_order",
                "tonelli_shanks",
                "drops_before_last_gluing",
                "counterexample",
                "polynomial",
            ],
            &[
                self.p.0.to_string(),
                self.valid.to_string(),
                cell(self.degree.as_ref()),
                cell(structure.and_then(|structure| structure.signs.as_ref())),
                cell(structure.map(|structure| &structure.alternating_order)),
                flag(structure.map(|structure| structure.tonelli_shanks)),
                flag(structure.and_then(|structure| structure.drops_before_last_gluing)),
                cell(self.counterexample.as_ref()),
                self.terms.to_string(),
            ],
        )
    }

    fn write_report(&self, out: &mut Output, name: &str) -> Outcome {
        let (f, p) = (self.terms, self.p.0);
        let shown = if out.format == Format::Text {
            MAX_SHOWN
        } else {
            usize::MAX
        };
        let degree = self
            .degree
            .as_ref()
            .map_or("none".into(), |degree| degree.0.to_string());
        let mut fields = vec![("degree", degree), ("terms", f.terms().len().to_string())];
        if let Some(structure) = &self.structure {
            fields.extend(structure.fields(|signs| match signs.len() {
                n if n > shown => format!("{}… ({n} in all)", &signs.to_string()[..64]),
                _ => signs.to_string(),
            }));
        }
        if let Some(Quoted(a)) = &self.counterexample {
            let value = f.eval(a);
            let square = value.pow(2) % p.value();
            fields.push((
                "counterexample",
                format!("{a}, since f({a}) = {value}, whose square is {square}"),
            ));
        }
        out.heading(
            p,
            if self.valid {
                "computes square roots"
            } else {
                "does not compute square roots"
            },
        )?;
        out.fields(&fields)?;
        if f.terms().len() <= shown {
            out.polynomial(name, f)?;
        }
        Ok(())
    }
}
