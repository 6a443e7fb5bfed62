//! How a join uses the memory, and the cost model that chooses it.
//!
//! Unlike the plan, a layout may differ from one run to the next.

use super::JoinPlan;
use super::bins::Bins;
use super::system::System;
use crate::engine::{Cost, HalfSums};
use crate::run::Context;

/// Without a cap, more memory than this for two threads is used only where it is four times as fast.
const MODEST_BYTES: f64 = 1.85e9;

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
        // The table is read in rising order, so a long list leaves no gaps to jump.
        let jumps = (table_bytes / list / 512.0).min(1.0);
        let each_run = 8.0
            + 6.0 * far(table_bytes)
            + 45.0 * remote(table_bytes) * jumps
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
