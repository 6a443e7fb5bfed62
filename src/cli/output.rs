//! Standard output in each format, errors on standard error, and the exit status.
//!
//! In text, LaTeX, GP and Sage a result is a *report*, which `check` reads back:
//!
//! ```text
//! p = 41                  heading: starts the report and names the modulus
//! degree  18              fields and notes: prose, or comments in the other formats
//! f(x) = 26x^18 + …       polynomials
//! ```

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use clap::ValueEnum;
use serde::{Serialize, Serializer};

use super::interrupt;
use crate::{Error, Notation, Polynomial, Prime};

/// Past this degree Sage gets a function, as its polynomials store every coefficient.
const MAX_SAGE_DEGREE: u32 = 1 << 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Csv,
    Latex,
    Gp,
    Sage,
}

/// Why a command stopped early.
#[derive(Debug)]
pub(super) enum Failure {
    Error(Error),
    /// The reader of our output has gone, which is no error.
    ClosedPipe,
}

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

/// For failures to write the output. Other I/O errors should name their file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Error::Io(format!("cannot write the output: {error}")).into(),
        }
    }
}

/// Serialises as a string: for signs, and for numbers that can pass 2^53.
pub(super) struct Quoted<T>(pub(super) T);

impl<T: Display> Serialize for Quoted<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

/// Where the results go.
enum Sink {
    Stdout(Stdout),
    Memory(Vec<u8>),
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Stdout(stdout) => stdout.write(bytes),
            Self::Memory(memory) => memory.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Stdout(stdout) => stdout.flush(),
            Self::Memory(_) => Ok(()),
        }
    }
}

/// Buffered standard output. A command that takes long flushes it after each result.
pub(super) struct Output {
    pub(super) format: Format,
    writer: BufWriter<Sink>,
    status: u8,
    has_report: bool,
    pub(super) csv_header: Vec<String>,
}

impl Output {
    pub(super) fn new() -> Self {
        Self::to(Sink::Stdout(io::stdout()))
    }

    /// What `write` writes, as a string.
    pub(super) fn capture(write: impl FnOnce(&mut Self) -> Outcome) -> Result<String, Error> {
        let mut out = Self::to(Sink::Memory(Vec::new()));
        let outcome = write(&mut out).and_then(|()| Ok(out.flush()?));
        match (outcome, out.writer.into_parts().0) {
            (Err(Failure::Error(error)), _) => Err(error),
            (_, Sink::Memory(bytes)) => Ok(String::from_utf8(bytes).expect("the output is text")),
            (_, Sink::Stdout(_)) => unreachable!("the sink is memory"),
        }
    }

    fn to(sink: Sink) -> Self {
        let writer = BufWriter::with_capacity(1 << 16, sink);
        Self {
            format: Format::Text,
            writer,
            status: 0,
            has_report: false,
            csv_header: Vec::new(),
        }
    }

    /// Writes one JSON object on a line.
    pub(super) fn json(&mut self, object: &impl Serialize) -> Outcome {
        serde_json::to_writer(&mut self.writer, object).map_err(io::Error::from)?;
        Ok(writeln!(self)?)
    }

    /// Starts a report with `p = …`, and a title after a colon unless that is empty.
    pub(super) fn heading(&mut self, prime: &Prime, title: &str) -> Outcome {
        if std::mem::replace(&mut self.has_report, true) && self.comment_mark().is_some() {
            writeln!(self)?;
        }
        let colon = if title.is_empty() { "" } else { ": " };
        self.note(format_args!("p = {prime}{colon}{title}"))
    }

    /// Writes a line of prose: plain in text, a comment in code, and nothing in JSON or CSV.
    pub(super) fn note(&mut self, line: impl Display) -> Outcome {
        if let Some(mark) = self.comment_mark() {
            writeln!(self, "{mark}{line}")?;
        }
        Ok(())
    }

    fn comment_mark(&self) -> Option<&'static str> {
        match self.format {
            Format::Text => Some(""),
            Format::Latex => Some("% "),
            Format::Gp => Some("\\\\ "),
            Format::Sage => Some("# "),
            Format::Json | Format::Csv => None,
        }
    }

    /// Writes labels and their aligned values as notes. A label starts with a word.
    pub(super) fn fields(&mut self, fields: &[(&str, String)]) -> Outcome {
        let width = fields
            .iter()
            .map(|(label, _)| label.chars().count())
            .max()
            .unwrap_or(0);
        fields
            .iter()
            .try_for_each(|(label, value)| self.note(format_args!("{label:width$}  {value}")))
    }

    /// Writes a polynomial of a report. GP and Sage define `name`, so that `name(a)` is the value
    /// at a; text and LaTeX always say `f(x)`. JSON and CSV carry polynomials in their own records.
    pub(super) fn polynomial(&mut self, name: &str, f: &Polynomial) -> Outcome {
        let (p, code) = (f.prime(), f.display(Notation::Code));
        match self.format {
            Format::Text => writeln!(self, "f(x) = {f}")?,
            Format::Latex => writeln!(self, "$f(x) = {}$\n", f.display(Notation::Latex))?,
            // GP's polynomials are dense too. A function takes any exponent, and gives the polynomial at x.
            Format::Gp => writeln!(self, "{name}(x) = x *= Mod(1, {p}); {code};")?,
            Format::Sage if f.degree() <= Some(MAX_SAGE_DEGREE.into()) => {
                writeln!(self, "R.<x> = GF({p})[]\n{name} = R({code})")?;
            }
            Format::Sage => writeln!(self, "def {name}(x): x = GF({p})(x); return {code}\n")?,
            Format::Json | Format::Csv => {}
        }
        Ok(())
    }

    /// Makes the exit status 1: the answer is no.
    pub(super) fn answer_no(&mut self) {
        self.status = self.status.max(1);
    }

    /// Writes `error` to standard error and lets the command go on. The exit status is the largest
    /// that any error asks for.
    pub(super) fn report(&mut self, error: &Error) {
        // A failed flush keeps its data, so it fails again, and is reported, at the end.
        let _ = self.flush();
        let _ = writeln!(io::stderr(), "error: {error}");
        self.status = self.status.max(match error {
            Error::Input(_) => 2,
            Error::Limit(_) => 3,
            Error::Io(_) => 4,
            Error::Interrupted => interrupt::STATUS,
        });
    }

    /// Flushes, reports what went wrong and gives the exit status.
    pub(super) fn finish(mut self, outcome: Outcome) -> u8 {
        if let Err(Failure::Error(error)) = outcome.and_then(|()| Ok(self.flush()?)) {
            self.report(&error);
        }
        self.status
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
