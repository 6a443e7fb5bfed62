//! Builds the table and the list of a [`Side`].

use rayon::prelude::*;

use super::{CACHED_SIGNS, Lanes, SLACK, Side, Sum};
use crate::Result;
use crate::engine::Buffer;
use crate::field::simd::prefetch;
use crate::run::Stop;

/// How many entries ahead the table is fetched while it is built.
const AHEAD: usize = 24;

impl Side {
    /// `columns` has the coefficients of each sign, and the first `table_signs` go into the table.
    /// Buckets with an interval short of the whole field need `sorted`.
    pub(crate) fn new(
        lanes: Lanes,
        columns: &[Sum],
        prefix_lanes: usize,
        table_signs: usize,
        sorted: bool,
        stop: &Stop,
    ) -> Result<Self> {
        let (table, list) = columns.split_at(table_signs);
        let negate = |c: &Sum| Sum {
            key: lanes.neg(c.key),
            prefix: lanes.neg(c.prefix.into()) as u32,
            minus: 0,
        };
        let mut list = all_sums(lanes, &list.iter().map(negate).collect::<Vec<_>>());
        stop.check()?;
        if table_signs > CACHED_SIGNS {
            // The table is then read in nearly rising order.
            list.par_sort_unstable_by_key(|sum| sum.prefix);
        }
        let (inner, outer) = table.split_at(table_signs.min(10));
        let (inner, outer) = (all_sums(lanes, inner), all_sums(lanes, outer));
        let run = (table_signs as f64).exp2() / (lanes.p as f64).powi(prefix_lanes as i32);
        let span = ((run + 1.3 * run.sqrt()).ceil() as usize).next_multiple_of(8);
        let mut side = Self {
            lanes,
            table_signs,
            usual_span: if sorted || span > SLACK { 8 } else { span },
            prefixes: list.iter().map(|sum| sum.prefix).collect(),
            list: list.into_iter().map(|sum| (sum.key, sum.minus)).collect(),
            starts: Buffer::zeroed(lanes.span(prefix_lanes) as usize + 2)?,
            keys: Buffer::zeroed((1 << table_signs) + SLACK)?,
            minus: Buffer::zeroed(1 << table_signs)?,
        };
        side.fill(&inner, &outer, stop)?;
        if sorted {
            side.sort_runs(stop)?;
        }
        Ok(side)
    }

    /// A counting sort of every inner + outer by prefix. The accesses are random, so each step is
    /// taken for all of `inner` at once, and fetches ahead.
    fn fill(&mut self, inner: &[Sum], outer: &[Sum], stop: &Stop) -> Result<()> {
        let (lanes, starts, keys, minus) = (
            self.lanes,
            &mut *self.starts,
            &mut *self.keys,
            &mut *self.minus,
        );
        let mut places = vec![0; inner.len() + AHEAD];
        let claim = |high: &Sum, counters: &mut [u32], places: &mut [usize]| {
            let prefix = lanes.neg(high.prefix.into());
            for (place, low) in places.iter_mut().zip(inner) {
                *place = lanes.sub(low.prefix.into(), prefix) as usize;
            }
            for i in 0..inner.len() {
                prefetch(counters, places[i + AHEAD]);
                let counter = &mut counters[places[i]];
                places[i] = *counter as usize;
                *counter += 1;
            }
        };
        for high in outer {
            stop.check()?;
            claim(high, &mut starts[2..], &mut places);
        }
        let mut total = 0;
        for start in starts.iter_mut() {
            total += *start;
            *start = total;
        }
        for high in outer {
            stop.check()?;
            claim(high, &mut starts[1..], &mut places);
            let key = lanes.neg(high.key);
            for (i, low) in inner.iter().enumerate() {
                prefetch(keys, places[i + AHEAD]);
                prefetch(minus, places[i + AHEAD]);
                keys[places[i]] = lanes.sub(low.key, key);
                minus[places[i]] = high.minus * inner.len() as u32 + low.minus;
            }
        }
        Ok(())
    }

    fn sort_runs(&mut self, stop: &Stop) -> Result<()> {
        let (first, mut entries) = (self.lanes.mask(1), Vec::new());
        for bounds in self.starts.windows(2) {
            stop.check()?;
            let run = bounds[0] as usize..bounds[1] as usize;
            let (keys, minus) = (&mut self.keys[run.clone()], &mut self.minus[run]);
            entries.extend(keys.iter().copied().zip(minus.iter().copied()));
            entries.sort_unstable_by_key(|entry| entry.0 & first);
            for (i, entry) in entries.drain(..).enumerate() {
                (keys[i], minus[i]) = entry;
            }
        }
        Ok(())
    }
}

/// Σ ±column for every choice of signs, in the order of `minus`.
fn all_sums(lanes: Lanes, columns: &[Sum]) -> Vec<Sum> {
    let mut sums = Vec::with_capacity(1 << columns.len());
    sums.push(Sum::default());
    for column in columns {
        let (prefix, bit) = (u64::from(column.prefix), sums.len());
        for i in 0..bit {
            let Sum {
                key,
                prefix: own,
                minus,
            } = sums[i];
            sums[i] = Sum {
                key: lanes.add(key, column.key),
                prefix: lanes.add(own.into(), prefix) as u32,
                minus,
            };
            sums.push(Sum {
                key: lanes.sub(key, column.key),
                prefix: lanes.sub(own.into(), prefix) as u32,
                minus: minus | bit as u32,
            });
        }
    }
    sums
}
