//! The choices of a join, and the cost model that makes them.
//!
//! A [`JoinPlan`] fixes the units. It depends on the problem alone, so that machines agree on it.
//! A [`Layout`] fixes the memory, and may differ from one run to the next.

use serde::{Deserialize, Serialize};

use super::bins::Bins;
use super::matcher::Levels;
use super::system::System;
use crate::Prime;
use crate::engine::{Cost, HalfSums, Orbits, log2};
use crate::run::Context;

/// The most signs that the join takes, and the most above 2^64, where it adds its own.
const MAX_SIGNS: [usize; 2] = [128, 120];
/// A side of a unit has at most about this many sums, which keeps a unit under a second.
const MAX_UNIT: f64 = (1u64 << 26) as f64;
/// A side with more sums than this is cut into pieces.
const MAX_PIECE: f64 = 70_000.0;
/// The most cells in the index of a table, and in a histogram.
const MAX_INDEX: f64 = (1u64 << 26) as f64;
const MAX_HISTOGRAM: f64 = (1u64 << 20) as f64;
/// Without a cap, more memory than this for two threads is used only where it is four times as fast.
const MODEST_BYTES: f64 = 1.85e9;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct JoinPlan {
    /// List the deepest vectors if they reach this depth; or, without it, count at every depth
    /// from that of the prefix on.
    pub(crate) floor: Option<usize>,
    /// How many sums a bucket fixes.
    pub(crate) prefix: usize,
    /// Into how many units the next sum's range is cut.
    pub(crate) slices: u64,
    /// Whether one bucket stands for its orbit.
    pub(crate) symmetric: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    /// The signs of a side that are in its table.
    pub(super) table_signs: usize,
    /// Into how many buckets a unit is cut to save memory.
    pub(super) cuts: u64,
    pub(super) workers: usize,
    pub(super) cost: Cost,
}

impl JoinPlan {
    pub(crate) fn takes(length: usize, prime: &Prime) -> bool {
        length <= MAX_SIGNS[usize::from(prime.to_u64().is_none())]
    }

    /// A floor that should leave hundreds of orbits or, in a small problem, a few.
    pub(crate) fn likely_floor(sums: &HalfSums) -> usize {
        let d = sums.length as f64;
        let spare = if d > 64.0 { 8.0 } else { 1.0 };
        let floor = (d - (2.0 * d).log2() - spare) / log2(&sums.prime);
        (floor as usize).clamp(1, sums.exponents.len())
    }

    /// The cheapest plan with this floor. It has the prefix nearest to `split`, if that is given.
    pub(crate) fn new(sums: &HalfSums, floor: Option<usize>, split: Option<usize>) -> Self {
        let system = System::new(sums);
        let lanes = system.lanes;
        let fits = |&prefix: &usize| lanes.span(prefix) <= MAX_INDEX;
        let longest = (0..floor.unwrap_or(usize::MAX).min(system.rows.len()).min(4))
            .rfind(fits)
            .unwrap_or(0);
        let prefixes = split.map_or(0..=longest, |split| split.min(longest)..=split.min(longest));
        let plans = prefixes.map(|prefix| {
            let bucket = (system.halves()[0] as f64).exp2() / (lanes.p as f64).powi(prefix as i32);
            let slices = match prefix {
                0 => (bucket / f64::from(1 << 21)).ceil(),
                _ => (bucket / MAX_UNIT).ceil(),
            };
            Self {
                floor,
                prefix,
                slices: (slices as u64).clamp(1, (lanes.p / 2).min(1 << 40)),
                symmetric: true,
            }
        });
        let seconds = |plan: &Self| plan.cost(sums, None).wall(2);
        let costed = plans.map(|plan| (seconds(&plan), plan));
        costed
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .expect("the empty prefix always serves")
            .1
    }

    /// Whether this plan, which may come from a file, makes sense for `sums`.
    pub(crate) fn suits(&self, sums: &HalfSums) -> bool {
        let System { lanes, rows, .. } = System::new(sums);
        Self::takes(sums.length, &sums.prime)
            && self.prefix < rows.len().min(4)
            && lanes.span(self.prefix) <= MAX_INDEX
            && self
                .floor
                .is_none_or(|floor| (self.prefix + 1..=sums.exponents.len()).contains(&floor))
            && (1..=(lanes.p / 2).min(1 << 40)).contains(&self.slices)
    }

    /// The orbits of the prefixes. With an odd number of signs the halves are not invariant under
    /// the flip shift, and only ±1 acts.
    pub(super) fn orbits(&self, sums: &HalfSums, system: &System) -> Orbits {
        let order = match (self.symmetric, sums.length % 2) {
            (false, _) => 1,
            (true, 0) => 2 * sums.length as u64,
            (true, _) => 2,
        };
        Orbits::new(
            system.lanes.p,
            sums.prime.generator(),
            order,
            &sums.exponents[..self.prefix],
        )
    }

    /// Without a prefix, negation pairs the values of the first sum: 0 is a unit of its own, and
    /// the slices cover 1 to (p − 1)/2.
    pub(super) fn mirrors(&self) -> bool {
        self.symmetric && self.prefix == 0
    }

    pub(super) fn count_units(&self, sums: &HalfSums, system: &System) -> u64 {
        self.orbits(sums, system)
            .len()
            .saturating_mul(self.slices)
            .saturating_add(self.mirrors().into())
    }

    pub(crate) fn units(&self, sums: &HalfSums) -> u64 {
        self.count_units(sums, &System::new(sums))
    }

    /// The cost in `context`, or with two threads and no cap. If no layout fits, that of the smallest.
    pub(crate) fn cost(&self, sums: &HalfSums, context: Option<&Context>) -> Cost {
        let system = System::new(sums);
        match context {
            Some(context) => self.layout(sums, &system, context).cost,
            None => {
                self.best_layout(sums, &system, 2, true, |_| true)
                    .expect("a side has at most 64 signs")
                    .cost
            }
        }
    }

    pub(super) fn layout(&self, sums: &HalfSums, system: &System, context: &Context) -> Layout {
        let (threads, frugal) = (context.parallelism(), context.options.memory.is_none());
        let free = self
            .best_layout(sums, system, threads, frugal, |_| true)
            .filter(|layout| context.fits(layout.cost.bytes));
        free.or_else(|| {
            self.best_layout(sums, system, threads, frugal, |bytes| context.fits(bytes))
        })
        .unwrap_or_else(|| {
            let layouts = self.layouts(sums, system, 1);
            layouts
                .min_by(|a, b| a.cost.bytes.total_cmp(&b.cost.bytes))
                .expect("a side has at most 64 signs")
        })
    }

    fn best_layout(
        &self,
        sums: &HalfSums,
        system: &System,
        threads: usize,
        frugal: bool,
        fits: impl Fn(f64) -> bool,
    ) -> Option<Layout> {
        let modest = MODEST_BYTES * (threads as f64 / 2.0).max(1.0);
        let score = |layout: &Layout| {
            // A second thread in a unit helps, but not as much as a second unit.
            let busy = (1.8 * layout.workers as f64).min(threads as f64);
            let busy = if layout.workers < threads {
                busy.min(0.9 * threads as f64)
            } else {
                busy
            };
            let penalty = if frugal && layout.cost.bytes > modest {
                4.0
            } else {
                1.0
            };
            (layout.cost.setup + layout.cost.work / busy) * penalty
        };
        let layouts = self
            .layouts(sums, system, threads)
            .filter(|layout| fits(layout.cost.bytes));
        layouts.min_by(|a, b| score(a).total_cmp(&score(b)))
    }

    fn layouts<'a>(
        &'a self,
        sums: &HalfSums,
        system: &'a System,
        threads: usize,
    ) -> impl Iterator<Item = Layout> + 'a {
        let (units, half) = (self.count_units(sums, system), system.halves()[0]);
        let tables = half.saturating_sub(32).max(half / 2).min(31)..=half.min(31);
        let cuts = move || {
            [1, 2, 4, 16, 64, 256]
                .into_iter()
                .filter(move |&cuts| cuts == 1 || cuts <= self.range(system, 1))
        };
        let workers =
            move || std::iter::successors(Some(threads), |&w| (w > 1).then(|| w.div_ceil(2)));
        tables.flat_map(move |table_signs| {
            cuts().flat_map(move |cuts| {
                workers().map(move |workers| {
                    let cost = self.model(
                        system,
                        units,
                        table_signs,
                        cuts,
                        workers.min(units as usize),
                    );
                    Layout {
                        table_signs,
                        cuts,
                        workers,
                        cost,
                    }
                })
            })
        })
    }

    /// The most values that the first lane takes in one bucket.
    pub(super) fn range(&self, system: &System, cuts: u64) -> u64 {
        (system.lanes.p >> u32::from(self.mirrors()))
            .div_ceil(self.slices)
            .div_ceil(cuts)
    }

    /// The expected number of sums in a bucket of the left side.
    fn bucket_size(&self, system: &System, cuts: u64) -> f64 {
        self.load(system, 1) * self.range(system, cuts) as f64
    }

    /// How many sums of a side agree with a given one in `lanes` lanes of the key, on average.
    fn load(&self, system: &System, lanes: usize) -> f64 {
        (system.halves()[0] as f64).exp2()
            / (system.lanes.p as f64).powi((self.prefix + lanes) as i32)
    }

    /// The number of pieces of a bucket.
    pub(super) fn pieces(&self, system: &System, cuts: u64) -> usize {
        if self.bucket_size(system, cuts) <= MAX_PIECE {
            1
        } else {
            self.range(system, cuts).min(256) as usize
        }
    }

    /// The expected number of sums in the fullest piece, which has the most values of the first lane.
    pub(super) fn piece_size(&self, system: &System, cuts: u64) -> f64 {
        let values = self
            .range(system, cuts)
            .div_ceil(self.pieces(system, cuts) as u64);
        self.load(system, 1) * values as f64
    }

    pub(super) fn levels(&self, system: &System, cuts: u64) -> Levels {
        let (lanes, used) = (system.lanes, system.key_lanes(self.prefix));
        let shared_bits = if self.pieces(system, cuts) > 1 { 8 } else { 0 };
        let cells = |level: usize| {
            let span = if level == 1 {
                self.range(system, cuts) as f64
            } else {
                lanes.span(level)
            };
            (span / f64::from(shared_bits).exp2()).ceil()
        };
        let counted = |&j: &usize| {
            system.faithful && self.load(system, j) > 0.06 && cells(j) <= MAX_HISTOGRAM
        };
        let (dense, sparse) = match self.floor {
            Some(floor) => (0, (floor - self.prefix).min(used)),
            None => {
                // The last lane is kept for the pairs if they must be followed further.
                let last = used - usize::from(system.sums > self.prefix + used);
                let dense = (1..=last).take_while(counted).count();
                (dense, dense + 1)
            }
        };
        Levels {
            shared_bits,
            dense,
            cells: cells(dense) as usize,
            sparse,
            used,
        }
    }

    /// The model. Its constants are nanoseconds on the reference machine of docs/benchmarks.md.
    fn model(
        &self,
        system: &System,
        units: u64,
        table_signs: usize,
        cuts: u64,
        workers: usize,
    ) -> Cost {
        let (lanes, half) = (system.lanes, system.halves()[0]);
        let (table, list) = (
            (table_signs as f64).exp2(),
            ((half - table_signs) as f64).exp2(),
        );
        let (index, size) = (lanes.span(self.prefix), self.bucket_size(system, cuts));
        let (levels, pieces) = (self.levels(system, cuts), self.pieces(system, cuts) as f64);
        let sorted = self.range(system, cuts) < lanes.p;
        // How far some bytes are past the second-level cache, and past the third, from 0 to 1.
        let far = |bytes: f64| (bytes.log2() - 19.0).clamp(0.0, 7.0) / 7.0;
        let remote = |bytes: f64| (bytes.log2() - 23.0).clamp(0.0, 5.0) / 5.0;
        let when = |condition: bool, cost: f64| if condition { cost } else { 0.0 };
        let (table_bytes, piece) = (8.0 * table + 4.0 * index, self.piece_size(system, cuts));
        let run = table / (lanes.p as f64).powi(self.prefix as i32);
        let steps = run.max(2.0).log2();
        // How many partners a key has among the pairs that are visited one by one.
        let partners = when(
            levels.sparse <= levels.used,
            self.load(system, levels.sparse),
        );

        let setup = table * (12.0 + 35.0 * far(table_bytes) + when(sorted, 3.0 * steps))
            + list * (16.0 + 60.0 * far(16.0 * list))
            + 3.0 * index;
        let each_run = 8.0
            + 6.0 * far(table_bytes)
            + 45.0 * remote(table_bytes)
            + when(sorted, 20.0 + 12.0 * steps);
        let each_key = 1.9
            + 0.6 * far(table_bytes)
            + 1.2 * far(2.0 * piece)
            + when(lanes.width != 8, 0.8)
            + when(pieces > 1.0, 1.5 + 0.6 * far(8.0 * size))
            + when(levels.dense > 0, 0.9)
            + 50.0 * partners.min(8.0) * (1.0 + 2.0 * far(16.0 * piece * partners.min(1.0)));
        let each_piece = 300.0 + when(levels.dense > 0, 0.16 * levels.cells as f64);
        // Pairs that agree in the whole key are followed further by their signs.
        let follows = !system.faithful || system.sums > self.prefix + levels.used;
        let traced = when(follows, size * self.load(system, levels.used));
        let bucket = list * each_run + size * each_key + pieces * each_piece + 1000.0 * traced;
        let sides = 1.0 + (system.halves()[1] as f64 - half as f64).exp2();

        let scratch = 8.0 * pieces * Bins::room(piece)
            + (8.0 + 32.0 * partners.min(1.0)) * piece
            + 5.0 * levels.cells as f64
            + 150.0 * traced.min(size)
            + 8.0 * 32.0 * size / list;
        Cost {
            setup: 1e-9 * (setup + 0.3 * scratch),
            work: 1e-9 * (sides * bucket + 3000.0) * cuts as f64 * units as f64,
            bytes: 2.0
                * (12.0 * table
                    + 16.0 * list
                    + 4.0 * index
                    + when(sorted, 16.0 * run)
                    + workers as f64 * scratch),
        }
    }
}
