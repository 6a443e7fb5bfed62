//! Which units of a job are done, and what they add up to.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use rangemap::RangeSet;
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::Value;
use serde_with::{DeserializeFromStr, SerializeDisplay};

use super::Tally;
use crate::{Error, Result};

/// Part I of N of a job, counted from 1. It is read from and written as `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, SerializeDisplay, DeserializeFromStr)]
pub struct Shard {
    pub(crate) index: u32,
    pub(crate) count: u32,
}

impl Shard {
    pub(crate) const WHOLE: Self = Self { index: 1, count: 1 };
    const MAX_COUNT: u32 = 1_000_000;

    /// Part `index` of `count`, where 1 ≤ `index` ≤ `count` ≤ 1,000,000.
    pub fn new(index: u32, count: u32) -> Result<Self> {
        if (1..=count).contains(&index) && count <= Self::MAX_COUNT {
            return Ok(Self { index, count });
        }
        Err(Error::Input(format!(
            "there is no shard {index}/{count}: I/N needs 1 ≤ I ≤ N ≤ {}",
            Self::MAX_COUNT
        )))
    }

    /// This shard's part of `0..units`.
    pub(crate) fn range(self, units: u64) -> Range<u64> {
        let cut = |i: u32| (u128::from(units) * u128::from(i) / u128::from(self.count)) as u64;
        cut(self.index - 1)..cut(self.index)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text
            .split_once('/')
            .map(|(i, n)| (i.trim().parse(), n.trim().parse()))
        {
            Some((Ok(index), Ok(count))) => Self::new(index, count),
            _ => Err(Error::Input(format!(
                "cannot read the shard {text:?}; write it like 3/8"
            ))),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ledger {
    /// What is asked.
    pub(crate) job: Value,
    /// How the job is cut into units. A resumed run follows it, whatever it would choose itself.
    pub(crate) plan: Value,
    pub(crate) units: u64,
    pub(crate) shard: Shard,
    #[serde(deserialize_with = "read_ranges")]
    done: RangeSet<u64>,
    pub(crate) tally: Tally,
}

impl Ledger {
    pub(crate) fn new(job: Value, plan: Value, units: u64, shard: Shard) -> Self {
        Self {
            job,
            plan,
            units,
            shard,
            done: RangeSet::new(),
            tally: Tally::default(),
        }
    }

    /// The units of the shard that are not done.
    pub(crate) fn pending(&self) -> Vec<Range<u64>> {
        self.done
            .gaps(&self.shard.range(self.units))
            .filter(|gap| !gap.is_empty())
            .collect()
    }

    pub(crate) fn pending_count(&self) -> u64 {
        self.pending().iter().map(|gap| gap.end - gap.start).sum()
    }

    /// Whether every unit that is done belongs to the shard, so that no other shard counts it too.
    pub(super) fn keeps_to_its_shard(&self) -> bool {
        let own = self.shard.range(self.units);
        (self.done.iter()).all(|done| own.start <= done.start && done.end <= own.end)
    }

    pub(crate) fn has_work(&self) -> bool {
        !self.done.is_empty()
    }

    /// Adds the result of `units`, and says whether it did. It does not if any of them is done
    /// already or lies outside the shard, so no unit counts twice.
    pub(crate) fn record(&mut self, units: Range<u64>, tally: Tally) -> bool {
        let own = self.shard.range(self.units);
        let inside = own.start <= units.start && units.start < units.end && units.end <= own.end;
        let fresh = inside && !self.done.overlaps(&units);
        if fresh {
            self.done.insert(units);
            self.tally.add(tally);
        }
        fresh
    }
}

/// The set's own reader panics on an empty range.
fn read_ranges<'de, D: Deserializer<'de>>(input: D) -> Result<RangeSet<u64>, D::Error> {
    let range = |(start, end)| match start < end {
        true => Ok(start..end),
        false => Err(de::Error::custom("a range of units is empty")),
    };
    Vec::deserialize(input)?.into_iter().map(range).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_tile_the_units() {
        for (units, count) in [(0, 3), (2, 5), (1000, 7), (u64::MAX, 1000)] {
            let ranges: Vec<_> = (1..=count)
                .map(|index| Shard { index, count }.range(units))
                .collect();
            assert_eq!((ranges[0].start, ranges[ranges.len() - 1].end), (0, units));
            assert!(ranges.windows(2).all(|pair| pair[0].end == pair[1].start));
            assert!(
                ranges
                    .iter()
                    .all(|r| (r.end - r.start).abs_diff(units / u64::from(count)) <= 1)
            );
        }
    }

    #[test]
    fn no_unit_counts_twice() {
        let mut ledger = Ledger::new(Value::Null, Value::Null, 20, Shard::new(1, 2).unwrap());
        let mut one = Tally::default();
        one.count(0, 1u8);
        let taken =
            [2..5, 2..5, 4..6, 9..11, 7..7, 5..6].map(|units| ledger.record(units, one.clone()));
        assert_eq!(taken, [true, false, false, false, false, true]);
        assert_eq!(ledger.pending(), [0..2, 6..10]);
        assert_eq!(ledger.tally.counts, [2u8.into()]);
    }
}
