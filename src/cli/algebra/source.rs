//! Where the polynomials of `check` and `eval` come from, and the CSV that only the command reads.

use std::io::IsTerminal;
use std::path::Path;

use clap::{Args, ValueEnum};

use crate::cli::input::{Amount, Sheet, name_of, read_text, within};
use crate::field::read_integer;
use crate::poly::Function;
use crate::poly::read::{self, Order, expect_modulus};
use crate::{Error, Prime, Result};

#[derive(Clone, Copy, ValueEnum)]
pub(in crate::cli) enum Direction {
    /// The constant first
    Ascending,
    /// The constant last
    Descending,
}

#[derive(Args)]
pub(in crate::cli) struct Source {
    /// The order of a bare list of coefficients
    #[arg(long, value_enum, value_name = "ORDER")]
    pub(in crate::cli) coefficients: Option<Direction>,
}

impl Source {
    /// The polynomials of `argument`, or else of `file`. Neither, or `-`, means standard input.
    pub(super) fn read(
        &self,
        prime: &Prime,
        argument: Option<&str>,
        file: Option<&Path>,
    ) -> Result<Vec<Function>> {
        if let Some(text) = argument.filter(|&text| text != "-") {
            // A name such as `roots` would otherwise read as a variable.
            if text.chars().count() > 1 && Path::new(text).is_file() {
                let name = name_of(Path::new(text));
                return Err(Error::Input(format!(
                    "{name} is a file; to read it, write `- < {name}`, or give it to `check --file`"
                )));
            }
            // The space that marks a leading minus as a value would shift the columns in an error.
            return self.parse(
                prime,
                text.strip_prefix(' ')
                    .filter(|rest| rest.starts_with('-'))
                    .unwrap_or(text),
            );
        }
        if file.is_none() && std::io::stdin().is_terminal() {
            eprintln!("Reading a polynomial from standard input; end it with Ctrl-D.");
        }
        self.parse(prime, &read_text(file.unwrap_or(Path::new("-")))?)
    }

    pub(in crate::cli) fn parse(&self, prime: &Prime, text: &str) -> Result<Vec<Function>> {
        let order = self.coefficients.map(|direction| match direction {
            Direction::Ascending => Order::Ascending,
            Direction::Descending => Order::Descending,
        });
        match Sheet::find(text, "polynomial") {
            Some(sheet) => read_table(prime, &sheet, order),
            None => read::functions(prime, text, order),
        }
    }
}

fn read_table(prime: &Prime, sheet: &Sheet, order: Option<Order>) -> Result<Vec<Function>> {
    let mut functions = Vec::new();
    sheet.for_each_row(|row| {
        if let Some(modulus) = row.get("p")? {
            let modulus = read_integer(modulus).or_else(|_| Amount::exact(modulus).map(Into::into));
            expect_modulus(prime, &modulus.map_err(within("p"))?)?;
        }
        let text = row.get("polynomial")?.unwrap_or_default();
        functions.extend(read::functions(prime, text, order)?);
        Ok(())
    })?;
    if functions.is_empty() {
        return Err(Error::Input("the table holds no polynomial".into()));
    }
    Ok(functions)
}
