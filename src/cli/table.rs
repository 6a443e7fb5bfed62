//! Tables: aligned text, CSV, a LaTeX `tabular`, or a list of rows for GP and Sage.

use std::io::{self, Write};

use super::output::{Format, Outcome, Output};

/// Rows of cells under a header. Columns of numbers are set to the right.
pub(super) struct Table {
    name: String,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    /// An empty table. GP and Sage assign it to `name`.
    pub(super) fn new(name: &str, header: &[&str]) -> Self {
        Self {
            name: name.into(),
            header: header.iter().map(|&title| title.into()).collect(),
            rows: Vec::new(),
        }
    }

    /// Adds a row with a cell for each column.
    pub(super) fn push(&mut self, row: impl Into<Vec<String>>) {
        let row = row.into();
        assert_eq!(
            row.len(),
            self.header.len(),
            "a row has a cell for each column"
        );
        self.rows.push(row);
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows
            .iter()
            .all(|row| row[column].is_empty() || is_number(&row[column]))
    }

    fn write_text(&self, out: &mut Output) -> io::Result<()> {
        let lines = || std::iter::once(&self.header).chain(&self.rows);
        let columns: Vec<(usize, bool)> = (0..self.header.len())
            .map(|i| {
                (
                    lines().map(|row| row[i].chars().count()).max().unwrap_or(0),
                    self.is_numeric(i),
                )
            })
            .collect();
        for row in lines() {
            let cells = row.iter().zip(&columns).map(|(cell, &(width, right))| {
                let padding = " ".repeat(width - cell.chars().count());
                if right {
                    padding + cell
                } else {
                    format!("{cell}{padding}")
                }
            });
            writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }

    fn write_latex(&self, out: &mut Output) -> io::Result<()> {
        let columns: String = (0..self.header.len())
            .map(|i| if self.is_numeric(i) { 'r' } else { 'l' })
            .collect();
        let line = |row: &[String]| {
            row.iter()
                .map(|cell| latex_cell(cell))
                .collect::<Vec<_>>()
                .join(" & ")
        };
        writeln!(
            out,
            "\\begin{{tabular}}{{{columns}}}\n{} \\\\\n\\hline",
            line(&self.header)
        )?;
        for row in &self.rows {
            writeln!(out, "{} \\\\", line(row))?;
        }
        writeln!(out, "\\end{{tabular}}")
    }

    fn write_code(&self, out: &mut Output) -> Outcome {
        let literal = |cell: &String| {
            if is_number(cell) {
                cell.clone()
            } else {
                format!("{cell:?}")
            }
        };
        let list = |row: &Vec<String>| {
            format!(
                "[{}]",
                row.iter().map(literal).collect::<Vec<_>>().join(", ")
            )
        };
        let rows: Vec<_> = self.rows.iter().map(list).collect();
        let end = if out.format == Format::Gp { ";" } else { "" };
        out.note(format_args!("columns: {}", self.header.join(", ")))?;
        Ok(writeln!(out, "{} = [{}]{end}", self.name, rows.join(", "))?)
    }
}

impl Output {
    /// Writes `table`. In JSON each row is an object of strings.
    pub(super) fn table(&mut self, table: &Table) -> Outcome {
        match self.format {
            Format::Text => Ok(table.write_text(self)?),
            Format::Latex => Ok(table.write_latex(self)?),
            Format::Gp | Format::Sage => table.write_code(self),
            Format::Csv => table
                .rows
                .iter()
                .try_for_each(|row| self.csv_row(&table.header, row)),
            Format::Json => table.rows.iter().try_for_each(|row| {
                self.json(
                    &table
                        .header
                        .iter()
                        .zip(row)
                        .collect::<std::collections::BTreeMap<_, _>>(),
                )
            }),
        }
    }

    /// Writes a CSV record, after `header` unless the last record had the same one.
    pub(super) fn csv_row(&mut self, header: &[impl AsRef<str>], row: &[String]) -> Outcome {
        let header = header.iter().map(AsRef::as_ref);
        let mut writer = csv::Writer::from_writer(Vec::new());
        if !header.clone().eq(&self.csv_header) {
            self.csv_header = header.map(String::from).collect();
            writer
                .write_record(&self.csv_header)
                .map_err(io::Error::from)?;
        }
        writer.write_record(row).map_err(io::Error::from)?;
        writer.flush()?;
        Ok(self.write_all(writer.get_ref())?)
    }
}

fn is_number(cell: &str) -> bool {
    let digits = cell.strip_prefix('-').unwrap_or(cell);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Text with LaTeX's special characters escaped. A cell between dollar signs is already LaTeX.
fn latex_cell(cell: &str) -> String {
    if cell.starts_with('$') && cell.ends_with('$') {
        return cell.into();
    }
    if !cell.is_empty() && cell.bytes().all(|byte| matches!(byte, b'+' | b'-')) {
        return format!("${}$", cell.replace('+', "{+}").replace('-', "{-}"));
    }
    let escape = |c| match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
        '^' | '~' => format!("\\{c}{{}}"),
        '\\' => "\\textbackslash{}".into(),
        '–' => "--".into(),
        _ => c.to_string(),
    };
    cell.chars().map(escape).collect()
}
