//! One prime's distribution of degrees against the expected numbers, on a logarithmic scale.
//!
//! A file need not say which polynomials it counts, since the total of its counts does. The same
//! total shows when a row has been lost or a count changed.

use std::collections::BTreeMap;
use std::f64::consts::LOG10_2;
use std::path::PathBuf;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::canvas::{Axis, Mark, Picture, Series, log2, round_numbers};
use super::records::{Layout, Record};
use crate::cli::input::{Amount, name_of};
use crate::field::scan::brief;
use crate::{Error, Family, Prime, Result};

const LAYOUT: Layout = Layout {
    command: "degrees",
    fields: &["p", "order", "degree", "count", "expected"],
};

/// Degrees from here on are too long to label an axis.
const MAX_LABEL: u64 = 10_000_000;

/// The polynomials that a distribution counts.
#[derive(Clone)]
pub(super) enum Scope {
    All(Prime),
    /// Those whose alternating order is exactly the family's.
    Order(Family),
}

pub(super) struct Distribution {
    pub(super) scope: Scope,
    /// The count and the expected number at each degree.
    pub(super) rows: BTreeMap<BigUint, (BigUint, BigUint)>,
}

impl Scope {
    fn family(&self) -> Family {
        match self {
            Self::All(prime) => Family::whole(prime),
            Self::Order(family) => family.clone(),
        }
    }

    /// How many polynomials there are, unless that is past every limit.
    fn total(&self) -> Option<BigUint> {
        match self {
            Self::All(prime) => Some(BigUint::one() << Family::whole(prime).sign_count().ok()?),
            Self::Order(family) => family.exact_order_count().ok(),
        }
    }

    fn name(&self) -> String {
        match self {
            Self::All(_) => "all square-root polynomials".into(),
            Self::Order(family) if family.is_tonelli_shanks() => {
                "the Tonelli–Shanks polynomials".into()
            }
            Self::Order(family) => format!(
                "the polynomials of alternating order {}",
                brief(family.order())
            ),
        }
    }
}

/// The rows of one file for the prime and one value of `order`.
struct Table {
    file: String,
    first_line: usize,
    order: Option<BigUint>,
    rows: BTreeMap<BigUint, Row>,
}

struct Row {
    line: usize,
    count: Amount,
    expected: BigUint,
}

/// The distribution of `family` in `files`; with none given, that of all polynomials or else the
/// only one there is.
pub(super) fn read(
    files: &[PathBuf],
    prime: &Prime,
    family: Option<Family>,
) -> Result<Distribution> {
    let mut tables: Vec<Table> = Vec::new();
    for path in files {
        let first = tables.len();
        LAYOUT.read(path, |record| {
            let (p, degree, row) = (
                record.exact("p")?,
                record.exact("degree")?,
                Row::read(record)?,
            );
            if p != *prime.value() {
                return Ok(());
            }
            let order = record
                .optional("order")
                .map(|_| record.exact("order"))
                .transpose()?;
            let known = (first..tables.len()).find(|&i| tables[i].order == order);
            let i = known.unwrap_or_else(|| {
                tables.push(Table {
                    file: name_of(path),
                    first_line: record.line,
                    order,
                    rows: BTreeMap::new(),
                });
                tables.len() - 1
            });
            tables[i].insert(degree, row)
        })?;
    }
    let mut scopes = vec![
        family
            .clone()
            .map_or(Scope::All(prime.clone()), Scope::Order),
    ];
    if let ([table], None) = (&tables[..], family) {
        // The order r is never guessed, as all polynomials less a lost row can have its total.
        let likely = |family: &Family| family.order() != prime.r() || table.order.is_some();
        let families = Family::up_to(prime, table.total().value.bits() + 1);
        scopes.extend(families.filter(likely).map(Scope::Order));
    }
    for scope in &scopes {
        if let Some(table) = tables.iter().find(|table| table.counts(scope)) {
            return table.distribution(scope.clone());
        }
    }
    Err(Error::Input(match tables.first() {
        None => format!("no file has a row for p = {}", brief(prime)),
        Some(table) => format!(
            "{}: line {}: the counts for p = {} add up to {}, which is not the number of {}; a row is lost or changed, or they count another family",
            table.file,
            table.first_line,
            brief(prime),
            brief(&table.total().value),
            scopes[0].name()
        ),
    }))
}

impl Row {
    fn read(record: &Record) -> Result<Self> {
        Ok(Self {
            line: record.line,
            count: record.amount("count")?,
            expected: record.amount("expected")?.value,
        })
    }
}

impl Table {
    fn insert(&mut self, degree: BigUint, row: Row) -> Result<()> {
        match self.rows.get(&degree) {
            Some(earlier) if earlier.count != row.count => Err(Error::Input(format!(
                "the degree {} has another count on line {}",
                brief(&degree),
                earlier.line
            ))),
            Some(_) => Ok(()),
            None => {
                self.rows.insert(degree, row);
                Ok(())
            }
        }
    }

    fn total(&self) -> Amount {
        let counts = || self.rows.values().map(|row| &row.count);
        Amount {
            value: counts().map(|count| &count.value).sum(),
            slack: counts().map(|count| &count.slack).sum(),
        }
    }

    /// Whether the table may be for `scope`, and adds up to its total as nearly as rounding allows.
    fn counts(&self, scope: &Scope) -> bool {
        let is_named = |order| matches!(scope, Scope::Order(family) if family.order() == order);
        if !self.order.as_ref().is_none_or(is_named) {
            return false;
        }
        let Amount { value, slack } = self.total();
        scope
            .total()
            .is_some_and(|total| total <= &value + &slack && value <= total + slack)
    }

    fn distribution(&self, scope: Scope) -> Result<Distribution> {
        let family = scope.family();
        let top = family.top_degree();
        let occurs =
            |degree: &BigUint| degree <= &top && (&top - degree).is_multiple_of(family.step());
        if let Some((degree, row)) = self.rows.iter().find(|(degree, _)| !occurs(degree)) {
            let (file, line, degree) = (&self.file, row.line, brief(degree));
            return Err(Error::Input(format!(
                "{file}: line {line}: the degree {degree} is impossible for {}",
                scope.name()
            )));
        }
        let rows = self.rows.iter().map(|(degree, row)| {
            (
                degree.clone(),
                (row.count.value.clone(), row.expected.clone()),
            )
        });
        Ok(Distribution {
            scope,
            rows: rows.collect(),
        })
    }
}

/// The picture of a distribution that has one or more rows.
pub(super) fn picture(Distribution { scope, rows }: &Distribution) -> Picture {
    let family = scope.family();
    // A table lists only the degrees that occur, so those that are merely expected are added.
    let mut rows = rows.clone();
    for (degree, expected) in family.expected_counts(&scope.total().unwrap_or_default()) {
        rows.entry(degree).or_insert((BigUint::ZERO, expected));
    }
    let top = family.top_degree();
    let place = |degree: &BigUint| {
        -((&top - degree) / family.step())
            .to_f64()
            .expect("every number has a nearest double")
    };
    let decades = |n| log2(n) * LOG10_2;
    let numbers = rows
        .values()
        .flat_map(|(count, expected)| [count, expected]);
    let highest = numbers.map(decades).fold(1.0, f64::max).ceil();
    // Zero has no logarithm, so it gets a line of its own below 1.
    let zero = -(highest / 10.0).max(0.5);
    let series = |name, mark, pick: fn(&(BigUint, BigUint)) -> &BigUint| {
        let point = |(degree, numbers)| {
            let y = Some(pick(numbers))
                .filter(|n| !n.is_zero())
                .map_or(zero, decades);
            (place(degree), y, y)
        };
        Series {
            name,
            mark,
            points: rows.iter().map(point).collect(),
        }
    };
    let powers = round_numbers(&(0.0..highest), 12).map(|k| (k as f64, power_of_ten(k)));
    Picture {
        title: format!(
            "The degrees of {} modulo {}",
            scope.name(),
            brief(family.prime())
        ),
        x: degree_axis(&family, rows.keys().map(place).fold(0.0, f64::min)),
        y: Axis {
            label: "number of polynomials (logarithmic scale)".into(),
            range: 1.5 * zero..highest - zero / 2.0,
            ticks: powers.chain([(zero, "0".into())]).collect(),
        },
        rules: Vec::new(),
        series: vec![
            series("counted", Mark::Dot, |numbers| &numbers.0),
            series("expected", Mark::Diamond, |numbers| &numbers.1),
        ],
    }
}

/// An axis whose unit is the family's step, from `lowest` up to the top degree at 0.
fn degree_axis(family: &Family, lowest: f64) -> Axis {
    let margin = (-lowest / 50.0).max(0.5);
    let range = lowest - margin..margin;
    let short = family
        .top_degree()
        .to_u64()
        .filter(|&top| top < MAX_LABEL)
        .zip(family.step().to_u64());
    let (label, ticks) = match short {
        Some((top, 1)) => {
            let degrees = round_numbers(&(top as f64 + lowest..top as f64), 24);
            (
                "degree".into(),
                degrees
                    .map(|degree| (degree as f64 - top as f64, degree.to_string()))
                    .collect(),
            )
        }
        _ => {
            let name = |n: i64| {
                short
                    .map_or(n, |(top, step)| top as i64 + n * step as i64)
                    .to_string()
            };
            let label = if short.is_some() {
                "degree"
            } else {
                "degree, in the family's steps from its top degree"
            };
            (
                label.into(),
                round_numbers(&(lowest..0.0), 14)
                    .map(|n| (n as f64, name(n)))
                    .collect(),
            )
        }
    };
    Axis {
        label,
        range,
        ticks,
    }
}

fn power_of_ten(exponent: i64) -> String {
    let raised = |digit: u8| crate::field::scan::SUPERSCRIPTS[usize::from(digit - b'0')];
    match exponent {
        0 => "1".into(),
        1 => "10".into(),
        _ => "10"
            .chars()
            .chain(exponent.to_string().bytes().map(raised))
            .collect(),
    }
}
