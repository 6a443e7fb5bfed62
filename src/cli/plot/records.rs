//! Result files, in JSON or CSV, as flat records. The `rows` of a JSON object become one record
//! each, as they do in CSV.

use std::collections::BTreeMap;
use std::path::Path;

use num_bigint::BigUint;
use serde_json::value::RawValue;

use crate::cli::input::{Amount, Lines, Sheet, name_of, read_text, within};
use crate::field::scan::is_blank;
use crate::{Error, Result};

/// What a picture needs of a file.
pub(super) struct Layout {
    /// The command that writes such files.
    pub(super) command: &'static str,
    pub(super) fields: &'static [&'static str],
}

/// The fields of the layout that one row has.
#[derive(Clone)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    layout: &'a Layout,
    values: BTreeMap<&'static str, String>,
}

impl Layout {
    /// Hands each record of the file to `visit`. Every error names the file and the line.
    pub(super) fn read(
        &self,
        path: &Path,
        mut visit: impl FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let text = read_text(path)?;
        let text = text.trim_start_matches('\u{feff}');
        let mut count = 0;
        let mut counted = |record: &Record| {
            count += 1;
            visit(record)
        };
        let read = if text.trim_start_matches(is_blank).starts_with(['{', '[']) {
            self.read_json(text, &mut counted)
        } else if let Some(sheet) = Sheet::find(text, "p") {
            self.read_csv(&sheet, &mut counted)
        } else {
            Err(Error::Input(format!(
                "line 1: this is neither JSON nor a table with a column `p`; `sqrtpoly {} --format csv` writes one",
                self.command
            )))
        };
        read.map_err(within(name_of(path)))?;
        if count == 0 {
            return Err(Error::Input(format!("{} holds no results", name_of(path))));
        }
        Ok(())
    }

    fn record(&self, line: usize) -> Record<'_> {
        Record {
            line,
            layout: self,
            values: BTreeMap::new(),
        }
    }

    fn read_csv(&self, sheet: &Sheet, visit: &mut dyn FnMut(&Record) -> Result<()>) -> Result<()> {
        sheet.for_each_row(|row| {
            let mut record = self.record(row.line);
            for &field in self.fields {
                record
                    .values
                    .extend(row.get(field)?.map(|cell| (field, cell.into())));
            }
            visit(&record)
        })
    }

    fn read_json(&self, text: &str, visit: &mut dyn FnMut(&Record) -> Result<()>) -> Result<()> {
        let mut lines = Lines::new(text);
        let mut values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
        loop {
            let rest = text[values.byte_offset()..].trim_start();
            let Some(value) = values.next() else {
                return Ok(());
            };
            // A line that was cut short is noticed only on the next, so this names where it began.
            let line = lines.of(rest);
            let value = value.map_err(|error| {
                Error::Input(format!(
                    "line {line}: the JSON that begins here is damaged: {error}"
                ))
            })?;
            for object in elements(value) {
                let line = lines.of(object.get());
                (self.record(line).expand(object, visit))
                    .map_err(within(format_args!("line {line}")))?;
            }
        }
    }
}

/// The elements of a list, or else the value itself.
fn elements(value: &RawValue) -> Vec<&RawValue> {
    serde_json::from_str(value.get()).unwrap_or_else(|_| vec![value])
}

impl Record<'_> {
    fn expand(
        mut self,
        object: &RawValue,
        visit: &mut dyn FnMut(&Record) -> Result<()>,
    ) -> Result<()> {
        let Some(rows) = self.take_fields(object)? else {
            return visit(&self);
        };
        elements(rows).into_iter().try_for_each(|row| {
            let mut record = self.clone();
            record.take_fields(row)?;
            visit(&record)
        })
    }

    /// Copies the layout's fields from a JSON object, and gives its `rows`.
    fn take_fields<'a>(&mut self, object: &'a RawValue) -> Result<Option<&'a RawValue>> {
        let members: BTreeMap<String, &RawValue> = serde_json::from_str(object.get())
            .map_err(|_| Error::Input("a JSON object is needed".into()))?;
        for &field in self.layout.fields {
            // A bare number stays as text, since it may be too long for a double.
            if let Some(text) = members
                .get(field)
                .map(|value| value.get())
                .filter(|&text| text != "null")
            {
                let text: String = serde_json::from_str(text).unwrap_or_else(|_| text.into());
                self.values
                    .insert(field, text.trim_matches(is_blank).into());
            }
        }
        Ok(members.get("rows").copied())
    }

    pub(super) fn optional(&self, field: &str) -> Option<&str> {
        self.values.get(field).map(String::as_str)
    }

    pub(super) fn text(&self, field: &str) -> Result<&str> {
        self.optional(field).ok_or_else(|| {
            Error::Input(format!(
                "`{field}` is missing or empty; a result of `sqrtpoly {}` is needed",
                self.layout.command
            ))
        })
    }

    /// A number that may have been rounded.
    pub(super) fn amount(&self, field: &str) -> Result<Amount> {
        Amount::parse(self.text(field)?).map_err(within(field))
    }

    /// A number that must not have been rounded.
    pub(super) fn exact(&self, field: &str) -> Result<BigUint> {
        Amount::exact(self.text(field)?).map_err(within(field))
    }
}
