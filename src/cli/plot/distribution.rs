//! One prime's distribution of degrees, found in result files.
//!
//! A file need not say which polynomials it counts, since the total of its counts does. The same
//! total shows when a row has been lost or a count changed.

use std::collections::BTreeMap;
use std::path::PathBuf;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use super::records::{Layout, Record};
use crate::cli::input::{Amount, name_of};
use crate::field::scan::brief;
use crate::{Error, Family, Prime, Result};

const LAYOUT: Layout = Layout {
    command: "degrees",
    fields: &["p", "order", "degree", "count", "expected"],
};

/// The polynomials that a distribution counts.
#[derive(Clone)]
pub(super) enum Scope {
    All(Prime),
    /// Those whose alternating order is exactly the family's.
    Order(Family),
}

pub(super) struct Counts {
    pub(super) scope: Scope,
    /// The count and the expected number at each degree.
    pub(super) rows: BTreeMap<BigUint, (BigUint, BigUint)>,
}

impl Counts {
    pub(super) fn new(scope: Scope, rows: Vec<crate::Row>) -> Self {
        let rows = rows
            .into_iter()
            .map(|row| (row.degree, (row.count, row.expected)))
            .collect();
        Self { scope, rows }
    }
}

impl Scope {
    pub(super) fn new(prime: &Prime, family: Option<Family>) -> Self {
        family.map_or_else(|| Self::All(prime.clone()), Self::Order)
    }

    pub(super) fn family(&self) -> Family {
        match self {
            Self::All(prime) => Family::whole(prime),
            Self::Order(family) => family.clone(),
        }
    }

    /// How many polynomials there are, unless that is past every limit.
    pub(super) fn total(&self) -> Option<BigUint> {
        match self {
            Self::All(prime) => Some(BigUint::one() << Family::whole(prime).sign_count().ok()?),
            Self::Order(family) => family.exact_order_count().ok(),
        }
    }

    pub(super) fn name(&self) -> String {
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
pub(super) fn read(files: &[PathBuf], prime: &Prime, family: Option<Family>) -> Result<Counts> {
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
    let mut scopes = vec![Scope::new(prime, family.clone())];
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

    fn distribution(&self, scope: Scope) -> Result<Counts> {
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
        Ok(Counts {
            scope,
            rows: rows.collect(),
        })
    }
}
