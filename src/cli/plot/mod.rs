//! `plot`: SVG pictures of results, computed afresh or read from files.

mod canvas;
mod degrees;
mod distribution;
mod minima;
mod records;

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{Args, Subcommand};

use super::Global;
use super::input::name_of;
use super::output::{Format, Outcome, Output};
use super::search::{Resources, natural};
use crate::{Error, Family, Prime, PrimeList, Result};
use canvas::Picture;
use distribution::{Counts, Scope};

const MAX_TITLE_LENGTH: usize = 1000;

#[derive(Args)]
#[command(
    arg_required_else_help = false,
    after_help = "Examples:
  sqrtpoly plot minima 3..113 --output minima.svg
  sqrtpoly plot degrees 61 --output degrees.svg"
)]
pub(super) struct Plot {
    #[command(subcommand)]
    subject: Subject,
}

#[derive(Subcommand)]
enum Subject {
    /// The least degree over p, against p
    #[command(after_help = "Examples:
  sqrtpoly plot minima 3..113 --output minima.svg
  sqrtpoly plot minima --from minima.csv --title 'Least degrees' > minima.svg")]
    Minima(Minima),
    /// One prime's distribution of degrees, beside the expected numbers
    #[command(after_help = "Examples:
  sqrtpoly plot degrees 97 --ts --output degrees.svg
  sqrtpoly degrees 61 --format json | sqrtpoly plot degrees 61 --from - > degrees.svg")]
    Degrees(Degrees),
}

#[derive(Args)]
struct Minima {
    /// Odd primes, expressions and ranges such as 5..200; with --from, the primes to keep
    #[arg(required_unless_present = "from")]
    primes: Vec<String>,
    #[command(flatten)]
    page: Page,
}

#[derive(Args)]
struct Degrees {
    /// An odd prime, as a number or an expression
    p: String,
    /// Only the Tonelli–Shanks polynomials
    #[arg(long)]
    ts: bool,
    /// Only the polynomials whose alternating order is exactly D
    #[arg(long, value_name = "D", conflicts_with = "ts")]
    order: Option<String>,
    #[command(flatten)]
    page: Page,
}

#[derive(Args)]
struct Page {
    /// Read results in JSON or CSV instead of computing them; `-` is standard input
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with = "Resources")]
    from: Vec<PathBuf>,
    /// The title, as plain text; '' for none
    #[arg(long, value_name = "T")]
    title: Option<String>,
    /// Write the SVG to this file [default: standard output]
    #[arg(long, value_name = "F")]
    output: Option<PathBuf>,
    #[command(flatten)]
    resources: Resources,
}

impl Plot {
    pub(super) fn run(self, global: &Global, out: &mut Output) -> Outcome {
        let (Subject::Minima(Minima { page, .. }) | Subject::Degrees(Degrees { page, .. })) =
            &self.subject;
        page.validate(out.format)?;
        let picture = match &self.subject {
            Subject::Minima(minima) => minima.picture(global)?,
            Subject::Degrees(degrees) => degrees.picture(global)?,
        };
        page.write(picture, out)
    }
}

impl Minima {
    fn picture(&self, global: &Global) -> Result<Picture> {
        if self.page.from.is_empty() {
            let searcher = self.page.resources.searcher(global)?;
            let find = |prime| {
                searcher
                    .run(|options| crate::minimum(&prime, options))
                    .map(Into::into)
            };
            let points: Vec<_> = PrimeList::from_args(&self.primes)?
                .iter()
                .map(find)
                .collect::<Result<_>>()?;
            return Ok(minima::picture(&points));
        }
        let wanted = (!self.primes.is_empty())
            .then(|| PrimeList::from_args(&self.primes))
            .transpose()?;
        let mut points: Vec<_> = minima::read(&self.page.from)?.into_values().collect();
        if let Some(wanted) = wanted {
            points.retain(|point| wanted.contains(&point.prime));
        }
        if points.is_empty() {
            return Err(Error::Input(
                "no file has a result for any of these primes".into(),
            ));
        }
        Ok(minima::picture(&points))
    }
}

impl Degrees {
    fn picture(&self, global: &Global) -> Result<Picture> {
        let prime: Prime = self.p.parse()?;
        let family = match natural("order", self.order.clone())? {
            Some(order) => Some(Family::new(&prime, order)?),
            None => self.ts.then(|| Family::tonelli_shanks(&prime)),
        };
        let counts = if self.page.from.is_empty() {
            let found = self
                .page
                .resources
                .searcher(global)?
                .run(|options| match &family {
                    Some(family) => crate::degrees_of_order(family, options),
                    None => crate::degrees(&prime, options),
                })?;
            Counts::new(Scope::new(&prime, family), found.rows)
        } else {
            distribution::read(&self.page.from, &prime, family)?
        };
        Ok(degrees::picture(counts))
    }
}

impl Page {
    fn file(&self) -> Option<&Path> {
        self.output
            .as_deref()
            .filter(|&path| path != Path::new("-"))
    }

    /// Refuses what can be refused before a long computation.
    fn validate(&self, format: Format) -> Result<()> {
        if format != Format::Text {
            return Err(Error::Input(
                "`plot` writes only SVG; leave out --format".into(),
            ));
        }
        if self
            .title
            .as_ref()
            .is_some_and(|title| title.chars().count() > MAX_TITLE_LENGTH)
        {
            return Err(Error::Limit(format!(
                "the title is longer than the limit of {MAX_TITLE_LENGTH} characters"
            )));
        }
        let Some(path) = self.file() else {
            return Ok(());
        };
        // This also keeps a slip of the hand from replacing a file of results.
        if path
            .extension()
            .is_some_and(|extension| !extension.eq_ignore_ascii_case("svg"))
        {
            return Err(Error::Input(format!(
                "`plot` writes only SVG, so {} should end in .svg",
                name_of(path)
            )));
        }
        match path
            .parent()
            .filter(|parent| *parent != Path::new("") && !parent.is_dir())
        {
            Some(parent) => Err(Error::Io(format!(
                "cannot write {}: there is no directory {}",
                name_of(path),
                name_of(parent)
            ))),
            None => Ok(()),
        }
    }

    fn write(&self, mut picture: Picture, out: &mut Output) -> Outcome {
        if let Some(title) = &self.title {
            picture.title.clone_from(title);
        }
        let svg = picture.to_svg()?;
        match self.file() {
            Some(path) => std::fs::write(path, svg)
                .map_err(|error| Error::Io(format!("cannot write {}: {error}", name_of(path))))?,
            None => out.write_all(svg.as_bytes())?,
        }
        Ok(())
    }
}
