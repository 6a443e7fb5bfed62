//! `predict`: the proved bounds and the heuristic minimum of each family.

use std::io::Write;

use clap::Args;
use num_bigint::BigUint;
use serde::Serialize;

use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::cli::table::Table;
use crate::field::scan::brief;
use crate::{Family, FamilyList, Prediction, Prime, PrimeList};

#[derive(Args)]
pub(in crate::cli) struct Predict {
    /// Odd primes, expressions and ranges such as 5..200
    #[arg(required = true)]
    primes: Vec<String>,
}

#[derive(Serialize)]
struct Record<'a> {
    p: Quoted<&'a Prime>,
    lower_bound: Quoted<&'a BigUint>,
    upper_bound: Quoted<&'a BigUint>,
    heuristic_minimum: Quoted<&'a BigUint>,
    families: Vec<Row<'a>>,
    /// Which families are missing, in words.
    left_out: Option<String>,
    unfactored: Vec<Quoted<&'a BigUint>>,
}

#[derive(Serialize)]
struct Row<'a> {
    order: Quoted<&'a BigUint>,
    step: Quoted<&'a BigUint>,
    top_degree: Quoted<BigUint>,
    heuristic_minimum: Quoted<&'a BigUint>,
    tonelli_shanks: bool,
}

impl Predict {
    pub(super) fn run(self, out: &mut Output) -> Outcome {
        for prime in PrimeList::from_args(&self.primes)?.iter() {
            let prediction = Prediction::new(&prime);
            let record = Record::new(&prime, &prediction);
            match out.format {
                Format::Json => out.json(&record)?,
                Format::Csv => record.write_csv(out)?,
                _ => record.write_report(out)?,
            }
            out.flush()?;
        }
        Ok(())
    }
}

impl<'a> Record<'a> {
    fn new(prime: &'a Prime, prediction: &'a Prediction) -> Self {
        let row = |(family, minimum): (&'a Family, _)| Row {
            order: Quoted(family.order()),
            step: Quoted(family.step()),
            top_degree: Quoted(family.top_degree()),
            heuristic_minimum: Quoted(minimum),
            tonelli_shanks: family.is_tonelli_shanks(),
        };
        Self {
            p: Quoted(prime),
            lower_bound: Quoted(&prediction.bounds.lower),
            upper_bound: Quoted(&prediction.bounds.upper),
            heuristic_minimum: Quoted(&prediction.minimum),
            families: prediction
                .list
                .families
                .iter()
                .zip(&prediction.family_minima)
                .map(row)
                .collect(),
            left_out: left_out(&prediction.list),
            unfactored: prediction.list.unfactored.iter().map(Quoted).collect(),
        }
    }

    fn write_csv(&self, out: &mut Output) -> Outcome {
        let header = [
            "p",
            "lower_bound",
            "upper_bound",
            "heuristic_minimum",
            "order",
            "step",
            "top_degree",
            "family_minimum",
            "left_out",
        ];
        let left_out = self.left_out.clone().unwrap_or_default();
        let shared = [
            self.p.0.value(),
            self.lower_bound.0,
            self.upper_bound.0,
            self.heuristic_minimum.0,
        ];
        self.families.iter().try_for_each(|row| {
            let cells = shared
                .iter()
                .map(ToString::to_string)
                .chain(row.cells())
                .chain([left_out.clone()]);
            out.csv_row(&header, &cells.collect::<Vec<_>>())
        })
    }

    fn write_report(&self, out: &mut Output) -> Outcome {
        let mut fields = vec![
            ("proved lower bound", self.lower_bound.0.to_string()),
            ("proved upper bound", self.upper_bound.0.to_string()),
            ("heuristic minimum", self.heuristic_minimum.0.to_string()),
        ];
        fields.extend(self.left_out.clone().map(|which| ("left out", which)));
        let mut table = Table::new(
            &format!("families_{}", self.p.0),
            &["order", "step", "top degree", "heuristic minimum"],
        );
        for row in &self.families {
            table.push(row.cells());
        }
        out.heading(self.p.0, "")?;
        out.fields(&fields)?;
        out.table(&table)
    }
}

impl Row<'_> {
    fn cells(&self) -> [String; 4] {
        [
            self.order.0,
            self.step.0,
            &self.top_degree.0,
            self.heuristic_minimum.0,
        ]
        .map(ToString::to_string)
    }
}

fn left_out(list: &FamilyList) -> Option<String> {
    let unsplit = |factor| {
        format!(
            "the orders that take only part of the composite factor {} of p - 1",
            brief(factor)
        )
    };
    let mut causes: Vec<String> = list.unfactored.iter().map(unsplit).collect();
    if list.truncated {
        causes.push(format!(
            "the orders between the least {} and (p - 1)/2",
            list.families.len() - 1
        ));
    }
    (!causes.is_empty()).then(|| causes.join("; "))
}
