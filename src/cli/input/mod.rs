//! Files that people bring: their encodings, and tables that have been through a spreadsheet.

mod amount;
mod sheet;
mod text;

pub(super) use amount::Amount;
pub(super) use sheet::Sheet;
pub(super) use text::{name_of, read_text};

use crate::Error;

/// Puts `place` before the cause of an error; for `map_err`.
pub(super) fn within(place: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |error| match error {
        Error::Input(cause) => Error::Input(format!("{place}: {cause}")),
        Error::Limit(cause) => Error::Limit(format!("{place}: {cause}")),
        other => other,
    }
}

/// The line numbers of rising offsets in a text, in one pass over it.
pub(super) struct Lines<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            line: 1,
        }
    }

    /// The line on which `part`, a slice of the text, begins.
    pub(super) fn of(&mut self, part: &str) -> usize {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        self.line += self.text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        self.line
    }
}
