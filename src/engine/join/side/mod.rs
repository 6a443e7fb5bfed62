//! The signed sums of one side of the join, made a bucket at a time (Schroeppel and Shamir).
//!
//! The side's signs are split in two. The sums of the larger part are stored in a *table*, grouped
//! by prefix; those of the smaller part form a *list*. The sums with prefix v are then, for each
//! entry of the list, one contiguous run of the table.

mod build;

use std::ops::Range;

use super::{Filter, Lanes};
use crate::Result;
use crate::engine::Buffer;
use crate::field::simd::{Backend, prefetch, vectorize};
use crate::run::Stop;

/// Runs are copied in whole blocks, so this many words past the end of one may be touched.
const SLACK: usize = 64;
/// List entries whose runs are located, and prefetched, together.
const BATCH: usize = 32;
/// A table of this many signs fits the cache.
const CACHED_SIGNS: usize = 15;

/// A vector of sums: the first few in `prefix`, the next in `key`. `minus` has the signs.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sum {
    pub(crate) key: u64,
    pub(crate) prefix: u32,
    pub(crate) minus: u32,
}

/// The sums with a given prefix whose first key lane lies in a given interval. Their keys are
/// handed out less the start of the interval.
#[derive(Clone, Debug)]
pub(crate) struct Bucket {
    pub(crate) prefix: u32,
    pub(crate) interval: Range<u64>,
}

/// The keys `table[start..end] − subtrahend`, which belong to list entry `entry`.
#[derive(Clone, Copy)]
struct Run {
    subtrahend: u64,
    start: u32,
    end: u32,
    entry: u32,
}

pub(crate) struct Side {
    lanes: Lanes,
    table_signs: usize,
    /// A multiple of 8 that few runs are longer than, or 8 if runs are long or are cut.
    usual_span: usize,
    /// The negated sums of the smaller part: their keys and signs, and their prefixes.
    list: Vec<(u64, u32)>,
    prefixes: Vec<u32>,
    /// The table's entries with prefix v are `starts[v]..starts[v + 1]`.
    starts: Buffer<u32>,
    keys: Buffer<u64>,
    minus: Buffer<u32>,
}

/// Keys on their way out of [`Side::generate`].
#[derive(Default)]
pub(crate) struct Keys {
    words: Vec<u64>,
    pub(crate) len: usize,
}

impl Keys {
    pub(crate) fn as_slice(&self) -> &[u64] {
        &self.words[..self.len]
    }

    pub(crate) fn as_mut_slice(&mut self) -> &mut [u64] {
        &mut self.words[..self.len]
    }
}

impl Side {
    /// The number of sums with `prefix`.
    pub(super) fn count(&self, prefix: u32) -> u64 {
        let (starts, target) = (&*self.starts, self.lanes.neg(prefix.into()));
        let runs = self
            .prefixes
            .iter()
            .map(|&own| self.lanes.sub(own.into(), target) as usize);
        runs.map(|run| u64::from(starts[run + 1] - starts[run]))
            .sum()
    }

    /// Appends the keys of `bucket` to `out` in batches, and calls `batch_done` after each with the
    /// list entries that it covered. The callback may empty `out`.
    #[inline(always)]
    pub(crate) fn generate(
        &self,
        bucket: &Bucket,
        out: &mut Keys,
        mut batch_done: impl FnMut(&mut Keys, Range<usize>) -> Result<()>,
    ) -> Result<()> {
        let lanes = self.lanes;
        let batch = |number: usize| {
            (number * BATCH).min(self.list.len())..((number + 1) * BATCH).min(self.list.len())
        };
        let (mut runs, mut next) = (Vec::new(), Vec::new());
        self.locate(bucket, batch(0), &mut next);
        for number in 0..self.list.len().div_ceil(BATCH) {
            std::mem::swap(&mut runs, &mut next);
            self.locate(bucket, batch(number + 1), &mut next);
            let room = out.len
                + runs
                    .iter()
                    .map(|run| (run.end - run.start) as usize)
                    .sum::<usize>()
                + SLACK;
            if out.words.len() < room {
                out.words.resize(room, 0);
            }
            // The branch lets the compiler drop the test of the width from the inner loop.
            match lanes.width {
                8 => self.copy_runs(Lanes { width: 8, ..lanes }, &runs, out),
                _ => self.copy_runs(lanes, &runs, out),
            }
            batch_done(out, batch(number))?;
        }
        Ok(())
    }

    /// Appends the keys of `runs`. Nearly every run takes the same number of blocks, so the end of
    /// the inner loop is predicted.
    #[inline(always)]
    fn copy_runs(&self, lanes: Lanes, runs: &[Run], out: &mut Keys) {
        let (keys, words, mut len) = (&*self.keys, &mut out.words[..], out.len);
        for run in runs {
            let (start, count) = (run.start as usize, (run.end - run.start) as usize);
            let span = count.next_multiple_of(8).max(self.usual_span);
            let blocks = keys[start..][..span].as_chunks::<8>().0;
            for (to, from) in words[len..][..span]
                .as_chunks_mut::<8>()
                .0
                .iter_mut()
                .zip(blocks)
            {
                *to = lanes.sub_block(*from, [run.subtrahend; 8]);
            }
            len += count;
        }
        out.len = len;
    }

    /// Visits every key of `bucket`, with its signs, that `map` takes into `wanted` under its mask.
    /// A few other keys are visited too.
    pub(crate) fn find(
        &self,
        backend: Backend,
        bucket: &Bucket,
        (wanted, mask): (&[u64], u64),
        map: impl Fn(&mut [u64]),
        stop: &Stop,
        mut visit: impl FnMut(u64, u64),
    ) -> Result<()> {
        let mut filter = Filter::default();
        filter.fill(wanted, mask, 1024);
        let mut batches = Vec::new();
        vectorize!(backend, |isa| self.generate(
            bucket,
            &mut Keys::default(),
            #[inline(always)]
            |keys, entries| {
                map(keys.as_mut_slice());
                let mut passed = false;
                filter.sift(isa, keys.as_slice(), |_| passed = true);
                batches.extend(passed.then_some(entries));
                keys.len = 0;
                stop.check()
            }
        ))?;
        for entries in batches {
            stop.check()?;
            self.visit(bucket, entries, |key, minus| {
                let mut key = [key];
                map(&mut key);
                if filter.may_hold(key[0]) {
                    visit(key[0], minus);
                }
            });
        }
        Ok(())
    }

    /// The numbers of the list's entries.
    pub(super) fn entries(&self) -> Range<usize> {
        0..self.list.len()
    }

    /// Visits the keys of `bucket` that belong to `entries` of the list, with their signs.
    pub(super) fn visit(
        &self,
        bucket: &Bucket,
        entries: Range<usize>,
        mut visit: impl FnMut(u64, u64),
    ) {
        let mut runs = Vec::new();
        for first in entries.clone().step_by(BATCH) {
            self.locate(bucket, first..entries.end.min(first + BATCH), &mut runs);
            for run in &runs {
                let high = u64::from(self.list[run.entry as usize].1) << self.table_signs;
                for i in run.start as usize..run.end as usize {
                    visit(
                        self.lanes.sub(self.keys[i], run.subtrahend),
                        high | u64::from(self.minus[i]),
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn locate(&self, bucket: &Bucket, entries: Range<usize>, runs: &mut Vec<Run>) {
        let (lanes, starts, keys) = (self.lanes, &*self.starts, &*self.keys);
        let (target, mut prefixes) = (lanes.neg(bucket.prefix.into()), [0; BATCH]);
        for (prefix, &own) in prefixes.iter_mut().zip(&self.prefixes[entries.clone()]) {
            *prefix = lanes.sub(own.into(), target) as usize;
        }
        if self.table_signs > CACHED_SIGNS {
            prefixes.iter().for_each(|&prefix| prefetch(starts, prefix));
        }
        // The copy of a short run reads this far, which can be a fourth cache line.
        let last = self.usual_span.min(25) - 1;
        runs.clear();
        runs.extend(
            self.list[entries.clone()]
                .iter()
                .zip(entries)
                .zip(prefixes)
                .map(|((&(subtrahend, _), entry), prefix)| {
                    let (start, end) = (starts[prefix], starts[prefix + 1]);
                    (0..3).for_each(|line| prefetch(keys, start as usize + 8 * line));
                    prefetch(keys, start as usize + last);
                    Run {
                        subtrahend,
                        start,
                        end,
                        entry: entry as u32,
                    }
                }),
        );
        if bucket.interval != (0..lanes.p) {
            self.narrow(&bucket.interval, runs);
        }
    }

    /// Cuts sorted runs down to `interval`. A run whose part wraps around p becomes two.
    fn narrow(&self, interval: &Range<u64>, runs: &mut Vec<Run>) {
        let (lanes, width) = (self.lanes, interval.end - interval.start);
        for i in 0..runs.len() {
            let run = Run {
                subtrahend: lanes.add(runs[i].subtrahend, interval.start),
                ..runs[i]
            };
            let keys = &self.keys[run.start as usize..run.end as usize];
            let find =
                |x: u64| run.start + keys.partition_point(|&key| lanes.get(key, 0) < x) as u32;
            let low = lanes.get(run.subtrahend, 0);
            runs[i] = Run {
                start: find(low),
                ..run
            };
            match width.checked_sub(lanes.p - low) {
                Some(wrapped) => runs.push(Run {
                    end: find(wrapped),
                    ..run
                }),
                None => runs[i].end = find(low + width),
            }
        }
    }
}
