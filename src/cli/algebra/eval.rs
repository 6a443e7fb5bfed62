//! `eval`: f(A), for the polynomial as it was written, and whether that is a square root of A.

use clap::Args;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;
use serde::Serialize;

use super::source::Source;
use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::cli::table::Table;
use crate::field::read_integer;
use crate::poly::Function;
use crate::poly::read::only_one;
use crate::{Error, Prime, Result};

#[derive(Args)]
pub(in crate::cli) struct Eval {
    /// An odd prime, as a number or an expression
    p: String,
    /// The polynomial, or `-` for standard input
    poly: String,
    /// The points, as numbers or expressions
    #[arg(required = true)]
    a: Vec<String>,
    #[command(flatten)]
    source: Source,
}

#[derive(Serialize)]
struct Record<'a> {
    p: Quoted<&'a Prime>,
    a: Quoted<BigUint>,
    value: Quoted<BigUint>,
    is_square_root: bool,
    /// Zero counts as a square.
    is_square: bool,
}

impl Eval {
    pub(super) fn run(self, out: &mut Output) -> Outcome {
        let prime: Prime = self.p.parse()?;
        let points: Vec<BigInt> = self
            .a
            .iter()
            .map(|text| read_integer(text))
            .collect::<Result<_>>()?;
        let f = only_one(self.source.read(&prime, Some(&self.poly), None)?)?;
        let records: Vec<_> = points
            .iter()
            .map(|a| Record::new(&prime, &f, a))
            .collect::<Result<_>>()?;
        match out.format {
            Format::Json => records.iter().try_for_each(|record| out.json(record)),
            Format::Csv => records.iter().try_for_each(|record| record.write_csv(out)),
            _ => {
                let mut table = Table::new("values", &["a", "f(a)", "square root of a"]);
                for record in &records {
                    table.push([
                        record.a.0.to_string(),
                        record.value.0.to_string(),
                        record.answer().into(),
                    ]);
                }
                out.table(&table)
            }
        }
    }
}

impl<'a> Record<'a> {
    fn new(prime: &'a Prime, f: &Function, a: &BigInt) -> Result<Self> {
        let p = prime.value();
        let (_, a) = a.mod_floor(&p.clone().into()).into_parts();
        let value = f
            .eval(&a)
            .ok_or_else(|| Error::Input("a negative power has no value at 0".into()))?;
        Ok(Self {
            p: Quoted(prime),
            is_square_root: value.pow(2) % p == a,
            is_square: a.is_zero() || prime.is_nonzero_square(&a),
            a: Quoted(a),
            value: Quoted(value),
        })
    }

    fn answer(&self) -> &'static str {
        if self.is_square_root {
            "yes"
        } else if self.a.0.is_zero() {
            "no: the only square root of 0 is 0"
        } else if self.is_square {
            "no, though a is a square"
        } else {
            "no: a is not a square"
        }
    }

    fn write_csv(&self, out: &mut Output) -> Outcome {
        let row: [&dyn ToString; 5] = [
            self.p.0,
            &self.a.0,
            &self.value.0,
            &self.is_square_root,
            &self.is_square,
        ];
        out.csv_row(
            &["p", "a", "value", "is_square_root", "is_square"],
            &row.map(ToString::to_string),
        )
    }
}
