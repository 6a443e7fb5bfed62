//! The join: meet in the middle on the half sums, one bucket for each orbit.
//!
//! Let L be the sums over the even positions and R the negated sums over the odd ones. A vector has
//! depth m when L and R agree in m coordinates. Listing both sides whole would take 2^(d/2) words,
//! so the sums are taken a *bucket* at a time: those whose first b coordinates are a given v. For
//! even d the flip shift permutes the two sides and multiplies coordinate k of v by η^k. Buckets of
//! one orbit therefore have equal counts, and only one of them is made: 2d times less work.
//!
//! A unit is one orbit of buckets, or a slice of it. Its counter j holds the vectors of depth at
//! least j, for every j ≥ b but 0.

mod bins;
mod chains;
mod filter;
mod four_list;
mod histogram;
mod lanes;
mod layout;
mod matcher;
mod plan;
mod side;
mod system;
#[cfg(test)]
mod tests;
mod trace;
mod triples;

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use num_bigint::BigUint;

use bins::Bins;
use filter::Filter;
pub(crate) use four_list::FourList;
use lanes::Lanes;
use layout::Layout;
use matcher::{Levels, Matcher, Matches};
pub(crate) use plan::JoinPlan;
use side::{Bucket, Side, Sum};
use system::System;
pub(crate) use triples::{Triples, TriplesPlan};

use super::{HalfSums, Orbits};
use crate::Result;
use crate::field::simd::{Backend, vectorize};
use crate::run::{Context, Job, Stop, Tally, Worker};

pub(crate) struct Join {
    sums: HalfSums,
    system: System,
    plan: JoinPlan,
    layout: Layout,
    levels: Levels,
    orbits: Orbits,
    sides: [Side; 2],
    backend: Backend,
    /// The largest depth listed so far. Shallower vectors would be dropped, so they are not traced.
    record: AtomicUsize,
}

/// The buffers of one worker, one of each for either half of a unit.
struct Scratch {
    bins: [Bins; 2],
    matchers: [Matcher; 2],
}

impl Join {
    pub(crate) fn new(
        sums: &HalfSums,
        plan: &JoinPlan,
        context: &Context,
        stop: &Stop,
    ) -> Result<Self> {
        let system = System::new(sums);
        let layout = plan.layout(sums, &system, context);
        Self::with_layout(sums, system, plan, layout, context.backend, stop)
    }

    fn with_layout(
        sums: &HalfSums,
        system: System,
        plan: &JoinPlan,
        layout: Layout,
        backend: Backend,
        stop: &Stop,
    ) -> Result<Self> {
        let sorted = plan.range(&system, layout.cuts) < system.lanes.p;
        let side = |side| {
            let columns = system.columns(side, plan.prefix);
            Side::new(
                system.lanes,
                &columns,
                plan.prefix,
                layout.table_signs.min(columns.len()),
                sorted,
                stop,
            )
        };
        let (left, right) = rayon::join(|| side(0), || side(1));
        Ok(Self {
            sums: sums.clone(),
            plan: plan.clone(),
            layout,
            levels: plan.levels(&system, layout.cuts),
            orbits: plan.orbits(sums, &system),
            sides: [left?, right?],
            system,
            backend,
            record: AtomicUsize::new(plan.floor.unwrap_or(0)),
        })
    }

    /// The sums that `unit` covers, and how many units like it it stands for.
    fn unit(&self, unit: u64) -> (Bucket, u64) {
        let (lanes, slices) = (self.system.lanes, self.plan.slices);
        if self.plan.mirrors() {
            let (interval, weight) = match unit.checked_sub(1) {
                Some(slice) => (part(&(1..lanes.p / 2 + 1), slice, slices), 2),
                None => (0..1, 1),
            };
            return (
                Bucket {
                    prefix: 0,
                    interval,
                },
                weight,
            );
        }
        let (point, weight) = self.orbits.get(unit / slices);
        (
            Bucket {
                prefix: lanes.pack(point) as u32,
                interval: part(&(0..lanes.p), unit % slices, slices),
            },
            weight,
        )
    }

    fn run(&self, unit: u64, scratch: &mut Scratch, stop: &Stop) -> Result<Tally> {
        let ((whole, weight), mut tally) = (self.unit(unit), Tally::default());
        let intervals =
            (0..self.layout.cuts).map(|cut| part(&whole.interval, cut, self.layout.cuts));
        for interval in intervals.filter(|interval| !interval.is_empty()) {
            let bucket = Bucket { interval, ..whole };
            let matches = self.matches(&bucket, scratch, stop)?;
            // Agreement in the lanes proves this depth, and what lies deeper is found by tracing.
            let known = if self.system.faithful {
                self.plan.prefix + self.levels.used
            } else {
                0
            };
            if self.plan.floor.is_none() {
                for depth in self.plan.prefix + 1..=known {
                    tally.count(
                        depth,
                        matches.pairs[depth - self.plan.prefix] * u128::from(weight),
                    );
                }
            }
            for [left, right] in self.trace(&bucket, matches, stop)? {
                match self.plan.floor {
                    None => self.count_deeper([left, right], known, weight, &mut tally, stop)?,
                    Some(_) => self.list_deepest([left, right], &mut tally, stop)?,
                }
            }
        }
        if self.plan.floor.is_none() && self.plan.prefix > 0 && whole.interval.start == 0 {
            let [left, right] = match (self.plan.slices, self.layout.cuts) {
                (1, 1) => scratch.bins.each_ref().map(|bins| bins.len() as u64),
                _ => self.sides.each_ref().map(|side| side.count(whole.prefix)),
            };
            tally.count(self.plan.prefix, BigUint::from(left) * right * weight);
        }
        Ok(tally)
    }

    /// The shortest agreement whose pairs must be traced back to their signs.
    fn wanted(&self) -> usize {
        let used = self.levels.used;
        match self.plan.floor {
            Some(_) => (self.record.load(Relaxed) - self.plan.prefix).min(used),
            None if self.system.faithful
                && self.sums.exponents.len() == self.plan.prefix + used =>
            {
                used + 1
            }
            None => used,
        }
    }

    fn matches(&self, bucket: &Bucket, scratch: &mut Scratch, stop: &Stop) -> Result<Matches> {
        let pieces = self.plan.pieces(&self.system, self.layout.cuts);
        let share = self.plan.piece_size(&self.system, self.layout.cuts);
        let fill = |bins: &mut Bins, side| {
            bins.clear(share)?;
            vectorize!(self.backend, |_| bins.append(side, bucket, |_| (), stop))
        };
        let [left, right] = &mut scratch.bins;
        self.both(
            || fill(left, &self.sides[0]),
            || fill(right, &self.sides[1]),
        )?;

        let (left, right, wanted) = (&*left, &*right, self.wanted());
        let compare = |matcher: &mut Matcher, bins: Range<usize>| {
            let mut matches = Matches::new(wanted);
            for bin in bins {
                stop.check()?;
                let sides = [left.piece(bin), right.piece(bin)];
                vectorize!(self.backend, |isa| matcher.add_piece(
                    isa,
                    self.system.lanes,
                    self.levels,
                    sides,
                    &mut matches
                ));
            }
            Ok(matches)
        };
        let [first, second] = &mut scratch.matchers;
        let (mut matches, more) = self.both(
            || compare(first, 0..pieces.div_ceil(2)),
            || compare(second, pieces.div_ceil(2)..pieces),
        )?;
        matches.add(more);
        Ok(matches)
    }

    /// Runs two halves of a unit, side by side if the memory leaves threads without a unit.
    fn both<T: Send>(
        &self,
        a: impl FnOnce() -> Result<T> + Send,
        b: impl FnOnce() -> Result<T> + Send,
    ) -> Result<(T, T)> {
        let (a, b) = if self.layout.workers < rayon::current_num_threads() {
            rayon::join(a, b)
        } else {
            (a(), b())
        };
        Ok((a?, b?))
    }
}

impl Job for Join {
    fn max_workers(&self) -> usize {
        self.layout.workers
    }

    fn worker(&self) -> Worker<'_> {
        let pieces = self.plan.pieces(&self.system, self.layout.cuts);
        let mut scratch = Scratch {
            bins: [Bins::new(pieces), Bins::new(pieces)],
            matchers: Default::default(),
        };
        Box::new(move |unit, stop| self.run(unit, &mut scratch, stop))
    }
}

/// Part `index` of `count` nearly equal parts of `range`.
fn part(range: &Range<u64>, index: u64, count: u64) -> Range<u64> {
    let cut = |i: u64| {
        range.start
            + (u128::from(range.end - range.start) * u128::from(i) / u128::from(count)) as u64
    };
    cut(index)..cut(index + 1)
}
