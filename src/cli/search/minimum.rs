//! Writes the least degree.

use num_bigint::BigUint;
use serde::Serialize;

use crate::cli::algebra::name;
use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::cli::table::Table;
use crate::{Minimum, Polynomial, Prediction, Prime, Result, SignVector, Status, Witness};

/// The most signs that are written for a witness in JSON and CSV, and in a report.
const MAX_SIGNS: [u32; 2] = [1 << 16, 256];

#[derive(Serialize)]
struct Record<'a> {
    p: Quoted<&'a Prime>,
    status: &'static str,
    degree: Quoted<&'a BigUint>,
    lower_bound: Quoted<&'a BigUint>,
    count: Option<Quoted<&'a BigUint>>,
    orbits: Option<usize>,
    method: &'static str,
    found_by: Option<&'static str>,
    alternating_order: Option<usize>,
    terms: Option<&'a Polynomial>,
    signs: Option<Quoted<SignVector>>,
}

pub(super) fn write(minimum: &Minimum, all: bool, out: &mut Output) -> Outcome {
    let witnesses = minimum
        .witnesses()
        .take(if all { usize::MAX } else { 1 })
        .collect::<Result<Vec<_>>>()?;
    if !matches!(out.format, Format::Json | Format::Csv) {
        return write_report(minimum, &witnesses, out);
    }
    for i in 0..witnesses.len().max(1) {
        let record = Record::new(minimum, witnesses.get(i));
        match out.format {
            Format::Json => out.json(&record)?,
            _ => record.write_csv(out)?,
        }
    }
    Ok(())
}

impl<'a> Record<'a> {
    fn new(minimum: &'a Minimum, witness: Option<&'a Witness>) -> Self {
        let (status, count, orbits, found_by) = match &minimum.status {
            Status::Proved { count, orbits } => {
                ("proved", Some(Quoted(count)), Some(orbits.len()), None)
            }
            Status::Bounded { found_by, .. } => ("bounded", None, None, Some(*found_by)),
        };
        Self {
            p: Quoted(&minimum.prime),
            status,
            degree: Quoted(&minimum.degree),
            lower_bound: Quoted(minimum.lower_bound()),
            count,
            orbits,
            method: minimum.method,
            found_by,
            alternating_order: witness.map(|witness| witness.signs().len()),
            terms: witness.map(Witness::polynomial),
            signs: witness
                .and_then(|witness| full_signs(witness, MAX_SIGNS[0]))
                .map(Quoted),
        }
    }

    fn write_csv(&self, out: &mut Output) -> Outcome {
        let (header, row): (Vec<_>, Vec<_>) = [
            ("p", self.p.0.to_string()),
            ("status", self.status.into()),
            ("degree", self.degree.0.to_string()),
            ("lower_bound", self.lower_bound.0.to_string()),
            ("count", cell(self.count.as_ref().map(|count| count.0))),
            ("orbits", cell(self.orbits)),
            ("method", self.method.into()),
            ("found_by", cell(self.found_by)),
            ("alternating_order", cell(self.alternating_order)),
            ("signs", cell(self.signs.as_ref().map(|signs| &signs.0))),
            ("polynomial", cell(self.terms)),
        ]
        .into_iter()
        .unzip();
        out.csv_row(&header, &row)
    }
}

fn cell(value: Option<impl ToString>) -> String {
    value.as_ref().map(ToString::to_string).unwrap_or_default()
}

/// An empty table for `--table`.
pub(super) fn table() -> Table {
    let header = [
        "p",
        "status",
        "lower bound",
        "degree",
        "count",
        "orbits",
        "method",
    ];
    Table::new("minima", &header)
}

pub(super) fn row(minimum: &Minimum) -> [String; 7] {
    let record = Record::new(minimum, None);
    [
        record.p.0.to_string(),
        record.status.into(),
        record.lower_bound.0.to_string(),
        record.degree.0.to_string(),
        cell(record.count.map(|count| count.0)),
        cell(record.orbits),
        record.method.into(),
    ]
}

fn full_signs(witness: &Witness, most: u32) -> Option<SignVector> {
    (*witness.family().prime().r() <= most.into())
        .then(|| witness.family().full_signs(witness.signs()).ok())?
}

fn write_report(minimum: &Minimum, witnesses: &[Witness], out: &mut Output) -> Outcome {
    let (degree, method) = (&minimum.degree, minimum.method);
    let mut fields = match &minimum.status {
        Status::Proved { count, orbits } => {
            out.heading(&minimum.prime, &format!("least degree {degree}, proved"))?;
            let orbits = if orbits.len() == 1 {
                "1 orbit".into()
            } else {
                format!("{} orbits", orbits.len())
            };
            vec![
                ("count", format!("{count} polynomials in {orbits}")),
                ("method", method.into()),
            ]
        }
        Status::Bounded {
            lower_bound,
            found_by,
        } => {
            let title = match lower_bound == degree {
                true => format!(
                    "bounded: the lower bound meets the witness, so the least degree is {degree}, but the count is unknown"
                ),
                false => format!("bounded: the least degree is from {lower_bound} to {degree}"),
            };
            out.heading(&minimum.prime, &title)?;
            let source = match *found_by {
                "family" => "the least degree in a family",
                "four-list" => "by the four-list search",
                _ => "Tonelli–Shanks",
            };
            vec![
                (
                    "lower bound",
                    format!("{lower_bound}, proved (method: {method})"),
                ),
                (
                    "best found",
                    format!("{degree} ({source}); a lower degree may exist"),
                ),
                (
                    "heuristic",
                    format!("{}, expected only", Prediction::new(&minimum.prime).minimum),
                ),
            ]
        }
    };
    if minimum.lower_bound() == degree {
        fields.retain(|field| !matches!(field.0, "best found" | "heuristic"));
    }
    if witnesses.is_empty() {
        fields.push((
            "witness",
            format!(
                "not written: it has 2^{} terms, past the limit",
                minimum.prime.s() - 1
            ),
        ));
        return out.fields(&fields);
    }
    for (i, witness) in witnesses.iter().enumerate() {
        fields.extend(describe(witness));
        out.fields(&std::mem::take(&mut fields))?;
        out.polynomial(&name(i, witnesses.len()), witness.polynomial())?;
    }
    Ok(())
}

fn describe(witness: &Witness) -> impl Iterator<Item = (&'static str, String)> {
    let family = witness.family();
    let order = format!(
        "{}{}",
        family.order(),
        if family.is_tonelli_shanks() {
            " (Tonelli–Shanks)"
        } else {
            ""
        }
    );
    let signs = full_signs(witness, MAX_SIGNS[1]).map(|signs| ("signs", signs.to_string()));
    [("alternating order", order)].into_iter().chain(signs)
}

/// For `merge` of a `ts --lowest` run.
pub(super) fn write_lowest(witness: &Witness, out: &mut Output) -> Outcome {
    crate::cli::algebra::write_polynomials(
        out,
        witness.family(),
        "",
        std::slice::from_ref(witness.signs()),
    )
}
