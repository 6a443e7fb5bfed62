//! Where the polynomials of `check` and `eval` come from, and the CSV that only the command reads.

use std::io::IsTerminal;
use std::path::Path;

use clap::{Args, ValueEnum};

use super::input::read_text;
use crate::field::read_integer;
use crate::field::scan::is_blank;
use crate::poly::Function;
use crate::poly::read::{self, Order, expect_modulus};
use crate::{Error, Prime, Result};

/// How many lines may stand above a CSV header.
const MAX_TITLE_LINES: usize = 8;

#[derive(Clone, Copy, ValueEnum)]
enum Direction {
    /// The constant first
    Ascending,
    /// The constant last
    Descending,
}

#[derive(Args)]
pub(super) struct Source {
    /// The order of a bare list of coefficients
    #[arg(long, value_enum, value_name = "ORDER")]
    coefficients: Option<Direction>,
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

    fn parse(&self, prime: &Prime, text: &str) -> Result<Vec<Function>> {
        let order = self.coefficients.map(|direction| match direction {
            Direction::Ascending => Order::Ascending,
            Direction::Descending => Order::Descending,
        });
        match find_table(text) {
            Some((table, delimiter)) => read_table(prime, table, delimiter, order),
            None => read::functions(prime, text, order),
        }
    }
}

fn is_title(cell: &str, title: &str) -> bool {
    cell.trim_matches(|c| is_blank(c) || c == '"')
        .eq_ignore_ascii_case(title)
}

/// The text from a header with a `polynomial` column on, and its delimiter.
fn find_table(text: &str) -> Option<(&str, u8)> {
    let mut rest = text.trim_start_matches(is_blank);
    for _ in 0..MAX_TITLE_LINES {
        let (line, below) = rest.split_once(['\n', '\r'])?;
        let splits = |&delimiter: &u8| {
            line.split(char::from(delimiter))
                .any(|cell| is_title(cell, "polynomial"))
        };
        if let Some(delimiter) = b",;\t|".iter().copied().find(splits) {
            return Some((rest, delimiter));
        }
        rest = below.trim_start_matches(['\n', '\r']);
    }
    None
}

fn read_table(
    prime: &Prime,
    table: &str,
    delimiter: u8,
    order: Option<Order>,
) -> Result<Vec<Function>> {
    let malformed = |error: csv::Error| Error::Input(format!("cannot read the table: {error}"));
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .flexible(true)
        .from_reader(table.as_bytes());
    let header = reader.headers().map_err(malformed)?.clone();
    let column = |title| header.iter().position(|cell| is_title(cell, title));
    let (p, polynomial) = (column("p"), column("polynomial"));
    let mut functions = Vec::new();
    for (i, row) in reader.records().enumerate() {
        let row = row.map_err(malformed)?;
        let is_empty = |cell: &str| cell.chars().all(is_blank);
        if row.iter().all(is_empty) || row == header {
            continue;
        }
        let cell = |column: Option<usize>| column.and_then(|column| row.get(column));
        let read_row = || {
            if !row.iter().skip(header.len()).all(is_empty) {
                return Err(Error::Input("there are more cells than titles".into()));
            }
            if let Some(modulus) = cell(p) {
                expect_modulus(prime, &read_integer(modulus)?)?;
            }
            read::functions(prime, cell(polynomial).unwrap_or_default(), order)
        };
        functions.extend(read_row().map_err(|error| match error {
            Error::Input(cause) => Error::Input(format!("row {} of the table: {cause}", i + 1)),
            other => other,
        })?);
    }
    if functions.is_empty() {
        return Err(Error::Input("the table holds no polynomial".into()));
    }
    Ok(functions)
}
