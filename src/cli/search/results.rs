//! Writes the results of a list of primes, and the errors among them.

use std::io::Write;

use clap::Args;

use super::{counts, minimum};
use crate::cli::output::{Format, Outcome, Output};
use crate::cli::table::Table;
use crate::{Answer, Error, Result};

/// How much is written of a least degree.
#[derive(Args, Clone, Copy, Default)]
pub(in crate::cli) struct Listing {
    /// Write one polynomial for each orbit of the least degree
    #[arg(long)]
    pub(super) all: bool,
    /// Write the least degrees as one table at the end, with no polynomials
    #[arg(long, conflicts_with = "all")]
    pub(super) table: bool,
}

pub(super) struct Results<'a> {
    listing: Listing,
    out: &'a mut Output,
    minima: Option<Table>,
    last_error: Option<Error>,
}

impl<'a> Results<'a> {
    /// Calls `work`, and then writes the table of what it gave, even if it failed.
    pub(super) fn collect(
        mut listing: Listing,
        out: &'a mut Output,
        work: impl FnOnce(&mut Self) -> Outcome,
    ) -> Outcome {
        // JSON and CSV have a record for each prime as it is.
        listing.table &= !matches!(out.format, Format::Json | Format::Csv);
        let mut results = Self {
            listing,
            out,
            minima: None,
            last_error: None,
        };
        let outcome = work(&mut results);
        if let Some(table) = &results.minima {
            results.out.table(table)?;
        }
        outcome
    }

    pub(super) fn answer(&mut self, answer: Result<Answer>) -> Outcome {
        let Listing { all, table } = self.listing;
        if let (Ok(Answer::Minimum(minimum)), true) = (&answer, table) {
            let table = self.minima.get_or_insert_with(minimum::table);
            table.push(minimum::row(minimum));
            return Ok(());
        }
        self.tolerate(answer, |answer, out| match answer {
            Answer::Minimum(minimum) => minimum::write(&minimum, all, out),
            Answer::Lowest(witness) => minimum::write_lowest(&witness, out),
            Answer::Degrees(distribution) => counts::write_distribution(&distribution, out),
            Answer::HalfSums(count) => counts::write_half_sums(&count, out),
        })
    }

    /// Writes a result, or reports its error and goes on. Only an interrupt ends the list. An error
    /// that is the same for prime after prime, such as that of a bad directory, is reported once.
    pub(super) fn tolerate<T>(
        &mut self,
        result: Result<T>,
        write: impl FnOnce(T, &mut Output) -> Outcome,
    ) -> Outcome {
        match result {
            Ok(value) => write(value, self.out)?,
            Err(Error::Interrupted) => return Err(Error::Interrupted.into()),
            Err(error) if self.last_error.as_ref() == Some(&error) => {}
            Err(error) => self.out.report(self.last_error.insert(error)),
        }
        Ok(self.out.flush()?)
    }
}
