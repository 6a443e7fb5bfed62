//! `ts` and `poly`: from signs to polynomials.

use std::path::PathBuf;

use clap::{ArgGroup, Args};
use num_bigint::BigUint;
use serde::Serialize;

use crate::cli::Global;
use crate::cli::input::read_text;
use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::cli::search::Resources;
use crate::cli::search::natural;
use crate::{Error, Family, Polynomial, Prime, Result, SignVector};

/// The most signs for which `--all` lists every vector.
const MAX_SIGNS_FOR_ALL: usize = 16;

/// The two ways to give signs. A command allows one member of the group `choice`.
#[derive(Args)]
struct Signs {
    /// The signs, as ++-+ or 1,1,-1,1
    #[arg(long, value_name = "S", group = "choice")]
    signs: Option<String>,
    /// Read the signs from a file, or from standard input for `-`
    #[arg(long, value_name = "F", group = "choice")]
    signs_file: Option<PathBuf>,
}

impl Signs {
    fn read(&self) -> Result<Option<SignVector>> {
        match (&self.signs, &self.signs_file) {
            (Some(text), _) => text.parse().map(Some),
            (_, Some(path)) => read_text(path)?.parse().map(Some),
            _ => Ok(None),
        }
    }
}

#[derive(Args)]
#[command(group = ArgGroup::new("choice"))]
pub(in crate::cli) struct Ts {
    /// An odd prime, as a number or an expression
    p: String,
    #[command(flatten)]
    signs: Signs,
    /// Write every Tonelli–Shanks polynomial
    #[arg(long, group = "choice")]
    all: bool,
    /// Write a Tonelli–Shanks polynomial of the least degree, found by an exact search
    #[arg(long, group = "choice")]
    lowest: bool,
    #[command(flatten)]
    resources: Resources,
}

impl Ts {
    pub(super) fn run(self, global: &Global, out: &mut Output) -> Outcome {
        let family = Family::tonelli_shanks(&self.p.parse()?);
        let d = family.sign_count()?;
        let vectors = if self.all {
            every_vector(d)?
        } else if self.lowest {
            let lowest = self
                .resources
                .searcher(global)?
                .run(|options| crate::lowest(&family, options))?;
            vec![lowest.signs().clone()]
        } else {
            vec![self.signs.read()?.map_or_else(|| family.all_plus(), Ok)?]
        };
        write(out, &family, "Tonelli–Shanks", &vectors)
    }
}

fn every_vector(d: usize) -> Result<Vec<SignVector>> {
    if d > MAX_SIGNS_FOR_ALL {
        return Err(Error::Limit(format!(
            "--all would write 2^{d} polynomials; the limit is 2^{MAX_SIGNS_FOR_ALL}. Choose one with --signs"
        )));
    }
    (0..1u32 << d)
        .map(|bits| SignVector::from_bools((0..d).rev().map(|n| bits >> n & 1 == 1)))
        .collect()
}

#[derive(Args)]
#[command(group = ArgGroup::new("choice").required(true))]
pub(in crate::cli) struct Poly {
    /// An odd prime, as a number or an expression
    p: String,
    #[command(flatten)]
    signs: Signs,
    /// Give only the first D signs, which repeat with alternating sign [default: (P - 1)/2]
    #[arg(long, value_name = "D")]
    order: Option<String>,
}

impl Poly {
    pub(super) fn run(self, out: &mut Output) -> Outcome {
        let prime: Prime = self.p.parse()?;
        let family = match natural("order", self.order)? {
            None => Family::whole(&prime),
            Some(order) => Family::new(&prime, order)?,
        };
        write(out, &family, "", self.signs.read()?.as_slice())
    }
}

#[derive(Serialize)]
struct Record<'a> {
    p: Quoted<&'a Prime>,
    degree: Quoted<&'a BigUint>,
    terms: &'a Polynomial,
    signs: Quoted<&'a SignVector>,
    root: Quoted<&'a BigUint>,
}

/// Writes the polynomial of each vector of the family's signs.
pub(in crate::cli) fn write(
    out: &mut Output,
    family: &Family,
    title: &str,
    vectors: &[SignVector],
) -> Outcome {
    vectors
        .iter()
        .try_for_each(|signs| family.expect_length(signs))?;
    family.sign_count()?;
    let (p, root) = (family.prime(), &family.root()?);
    for (i, signs) in vectors.iter().enumerate() {
        let f = &family.polynomial_with_root(root, signs);
        let degree = &f
            .degree()
            .expect("a polynomial with nonzero values is not zero");
        match out.format {
            Format::Json => out.json(&Record {
                p: Quoted(p),
                degree: Quoted(degree),
                terms: f,
                signs: Quoted(signs),
                root: Quoted(root),
            })?,
            Format::Csv => out.csv_row(
                &["p", "degree", "signs", "root", "polynomial"],
                &[
                    p.to_string(),
                    degree.to_string(),
                    signs.to_string(),
                    root.to_string(),
                    f.to_string(),
                ],
            )?,
            _ => {
                out.heading(p, title)?;
                out.fields(&[
                    ("degree", degree.to_string()),
                    ("signs", signs.to_string()),
                    ("root", root.to_string()),
                ])?;
                out.polynomial(&super::name(i, vectors.len()), f)?;
            }
        }
    }
    Ok(())
}
