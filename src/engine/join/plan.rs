//! The plan of a join, which fixes its units, and the sizes that follow from it.
//!
//! A plan depends on the problem alone, so that machines agree on it.

use serde::{Deserialize, Serialize};

use super::matcher::Levels;
use super::system::System;
use crate::Prime;
use crate::engine::{HalfSums, Orbits, log2};

/// The most signs that the join takes, and the most above 2^64, where it adds its own.
const MAX_SIGNS: [usize; 2] = [128, 120];
/// A side of a unit has at most about this many sums, which keeps a unit under a second.
const MAX_UNIT: f64 = (1u64 << 26) as f64;
/// A side with more sums than this is cut into pieces.
const MAX_PIECE: f64 = 70_000.0;
/// The most cells in the index of a table, and in a histogram.
const MAX_INDEX: f64 = (1u64 << 26) as f64;
const MAX_HISTOGRAM: f64 = (1u64 << 20) as f64;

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

    /// The most values that the first lane takes in one bucket.
    pub(super) fn range(&self, system: &System, cuts: u64) -> u64 {
        (system.lanes.p >> u32::from(self.mirrors()))
            .div_ceil(self.slices)
            .div_ceil(cuts)
    }

    /// The expected number of sums in a bucket of the left side.
    pub(super) fn bucket_size(&self, system: &System, cuts: u64) -> f64 {
        self.load(system, 1) * self.range(system, cuts) as f64
    }

    /// How many sums of a side agree with a given one in `lanes` lanes of the key, on average.
    pub(super) fn load(&self, system: &System, lanes: usize) -> f64 {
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
}
