//! CSV with any common delimiter, a title above the header, empty rows and repeated headers.

use csv::StringRecord;

use super::{Lines, within};
use crate::field::scan::is_blank;
use crate::{Error, Result};

/// How many lines of text may stand above the header.
const MAX_TITLE_LINES: usize = 8;

/// A table, known by one title that its header must have.
pub(in crate::cli) struct Sheet<'a> {
    text: &'a str,
    /// The text from the header on.
    table: &'a str,
    key: &'a str,
    delimiter: u8,
}

/// A row that is neither empty nor a header.
pub(in crate::cli) struct Row<'a> {
    pub(in crate::cli) line: usize,
    header: &'a StringRecord,
    cells: &'a StringRecord,
}

impl<'a> Sheet<'a> {
    /// The table in `text` that has a column called `key`, if there is one.
    pub(in crate::cli) fn find(text: &'a str, key: &'a str) -> Option<Self> {
        let mut table = text.trim_start_matches(['\u{feff}', '\n']);
        for _ in 0..=MAX_TITLE_LINES {
            let (line, below) = table.split_once('\n').unwrap_or((table, ""));
            let splits = |&delimiter: &u8| {
                line.split(char::from(delimiter))
                    .any(|cell| is_title(cell, key))
            };
            if let Some(delimiter) = b",;\t|".iter().copied().find(splits) {
                return Some(Self {
                    text,
                    table,
                    key,
                    delimiter,
                });
            }
            table = below.trim_start_matches('\n');
        }
        None
    }

    /// Hands each row to `visit`. Every error, its own too, names the line.
    pub(in crate::cli) fn for_each_row(
        &self,
        mut visit: impl FnMut(&Row) -> Result<()>,
    ) -> Result<()> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(self.table.as_bytes());
        let mut lines = Lines::new(self.text);
        let (mut header, mut cells) = (StringRecord::new(), StringRecord::new());
        loop {
            let start = reader.position().byte() as usize;
            let found = reader.read_record(&mut cells);
            let written = self.table[start..reader.position().byte() as usize].trim_matches('\n');
            if !found.map_err(|error| Error::Input(format!("cannot read the table: {error}")))? {
                return Ok(());
            }
            let line = lines.of(written);
            if cells.iter().any(|cell| is_title(cell, self.key)) {
                std::mem::swap(&mut header, &mut cells);
            } else if !cells.iter().all(is_empty) {
                let row = Row {
                    line,
                    header: &header,
                    cells: &cells,
                };
                row.expect_whole(written)
                    .and_then(|()| visit(&row))
                    .map_err(within(format_args!("line {line}")))?;
            }
        }
    }
}

impl Row<'_> {
    /// The cell under `title`, unless it is missing or empty.
    pub(in crate::cli) fn get(&self, title: &str) -> Result<Option<&str>> {
        let mut columns = (0..self.header.len()).filter(|&i| is_title(&self.header[i], title));
        let column = columns.next();
        if columns.next().is_some() {
            return Err(Error::Input(format!(
                "the header has two columns called `{title}`"
            )));
        }
        let cell = column.and_then(|column| self.cells.get(column));
        Ok(cell.map(unwrapped).filter(|cell| !cell.is_empty()))
    }

    fn expect_whole(&self, written: &str) -> Result<()> {
        // An open quote would take the rows below it into one cell.
        let cause = if written.contains('\n') && written.matches('"').count() % 2 == 1 {
            "a quote is never closed"
        } else if !self.cells.iter().skip(self.header.len()).all(is_empty) {
            "there are more cells than titles"
        } else {
            return Ok(());
        };
        Err(Error::Input(cause.into()))
    }
}

/// A cell without its padding, or the marks by which a spreadsheet keeps it as text: `'…`, `="…"`.
fn unwrapped(cell: &str) -> &str {
    let cell = cell.trim_matches(is_blank);
    (cell.strip_prefix("=\"").unwrap_or(cell))
        .trim_matches(|c| is_blank(c) || matches!(c, '"' | '\''))
}

fn is_empty(cell: &str) -> bool {
    cell.chars().all(is_blank)
}

/// Titles match in any case, and with a space for an underscore.
fn is_title(cell: &str, title: &str) -> bool {
    let plain = |c: char| {
        if is_blank(c) {
            '_'
        } else {
            c.to_ascii_lowercase()
        }
    };
    unwrapped(cell).chars().map(plain).eq(title.chars())
}
