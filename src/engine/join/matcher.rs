//! Counts the pairs of a left and a right key that agree in their first 1, 2, 3, … lanes.
//!
//! In the first few lanes the pairs outnumber the keys, so they are counted as Σ left × right over
//! a histogram. Past those, two filters discard nearly every key, and the pairs of the rest are
//! visited. If even those are too many, the rest is sorted, which counts any input in bulk.

use super::Lanes;
use super::chains::Chains;
use super::filter::Filter;
use super::histogram::Histograms;
use crate::field::simd::Isa;

/// What is wanted of each piece of a bucket.
#[derive(Clone, Copy, Debug)]
pub(super) struct Levels {
    /// The low bits that all keys of a piece share.
    pub(super) shared_bits: u32,
    /// Agreement in up to this many lanes is counted by histogram.
    pub(super) dense: usize,
    /// The number of cells of that histogram.
    pub(super) cells: usize,
    /// Agreement in this many lanes and more is counted pair by pair.
    pub(super) sparse: usize,
    /// The lanes that the keys have.
    pub(super) used: usize,
}

/// What the pieces of a bucket add up to.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Matches {
    /// `pairs[j]` pairs agree in at least j lanes.
    pub(super) pairs: [u128; 9],
    /// The longest agreement that was wanted and seen, and the agreeing parts of those pairs.
    pub(super) longest: usize,
    pub(super) common: Vec<u64>,
}

impl Matches {
    /// Nothing yet; agreements of fewer than `wanted` lanes will only be counted.
    pub(super) fn new(wanted: usize) -> Self {
        Self {
            longest: wanted,
            ..Self::default()
        }
    }

    #[inline]
    fn note(&mut self, lanes: usize, common: u64) {
        if lanes > self.longest {
            self.longest = lanes;
            self.common.clear();
        }
        if lanes == self.longest && self.common.last() != Some(&common) {
            self.common.push(common);
        }
    }

    pub(super) fn add(&mut self, other: Self) {
        self.pairs
            .iter_mut()
            .zip(other.pairs)
            .for_each(|(sum, pairs)| *sum += pairs);
        other
            .common
            .into_iter()
            .for_each(|common| self.note(other.longest, common));
    }
}

/// The buffers for one piece at a time.
#[derive(Default)]
pub(super) struct Matcher {
    histograms: Histograms,
    filter: Filter,
    left: Vec<u64>,
    right: Vec<u64>,
    chains: Chains,
}

impl Matcher {
    #[inline(always)]
    pub(super) fn add_piece(
        &mut self,
        isa: impl Isa,
        lanes: Lanes,
        levels: Levels,
        sides: [&[u64]; 2],
        out: &mut Matches,
    ) {
        if sides.iter().any(|keys| keys.is_empty()) {
            return;
        }
        if levels.dense > 0 {
            self.histograms.count(isa, lanes, levels, sides, out);
        }
        if levels.sparse > levels.used {
            return;
        }
        let mask = lanes.mask(levels.sparse);
        self.filter.fill(sides[0], mask, 16);
        self.right.clear();
        self.filter
            .sift(isa, sides[1], |index| self.right.push(sides[1][index]));
        if self.right.is_empty() {
            return;
        }
        self.filter.fill(&self.right, mask, 128);
        self.left.clear();
        self.filter
            .sift(isa, sides[0], |index| self.left.push(sides[0][index]));
        if !self.visit_pairs(lanes, levels, out) {
            count_by_sorting(lanes, levels, &mut self.left, &mut self.right, out);
        }
    }

    /// Visits the pairs through a hash table, unless they are far more than the keys.
    fn visit_pairs(&mut self, lanes: Lanes, levels: Levels, out: &mut Matches) -> bool {
        let (left, right, mask) = (&self.left, &self.right, lanes.mask(levels.sparse));
        self.chains.fill(left, mask);
        let (mut found, mut visits_left) =
            (Matches::new(out.longest), 8 * (left.len() + right.len()));
        for &key in right {
            for other in self.chains.candidates(key).map(|index| left[index]) {
                if visits_left == 0 {
                    return false;
                }
                visits_left -= 1;
                if (key ^ other) & mask == 0 {
                    let length = lanes.agreement(key, other).min(levels.used);
                    found.pairs[levels.sparse..=length]
                        .iter_mut()
                        .for_each(|pairs| *pairs += 1);
                    found.note(length, key & lanes.mask(length));
                }
            }
        }
        out.add(found);
        true
    }
}

/// The plain way to count from `levels.sparse` lanes on: sort, and multiply the runs' lengths.
fn count_by_sorting(
    lanes: Lanes,
    levels: Levels,
    left: &mut [u64],
    right: &mut [u64],
    out: &mut Matches,
) {
    left.sort_unstable_by_key(|key| key.reverse_bits());
    right.sort_unstable_by_key(|key| key.reverse_bits());
    for level in levels.sparse..=levels.used {
        let part = |keys: &[u64]| (keys[0] & lanes.mask(level)).reverse_bits();
        let same = |a: &u64, b: &u64| (a ^ b) & lanes.mask(level) == 0;
        let mut others = right.chunk_by(same).peekable();
        for run in left.chunk_by(same) {
            while others.next_if(|other| part(other) < part(run)).is_some() {}
            if let Some(other) = others.next_if(|other| part(other) == part(run)) {
                out.pairs[level] += run.len() as u128 * other.len() as u128;
                out.note(level, part(run).reverse_bits());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::simd::{backends, vectorize};

    #[test]
    fn every_path_counts_like_a_double_loop() {
        let mut rng = fastrand::Rng::with_seed(3);
        for round in 0..120 {
            let lanes = Lanes::new([5, 137, 251, 257, 65537][round % 5]);
            // Few values make the counters wrap and the pairs dense.
            let values = [1, 2, 5, lanes.p][rng.usize(..4)];
            let (used, dense) = (lanes.count(), rng.usize(..=(18 / lanes.width) as usize));
            let levels = Levels {
                shared_bits: 0,
                dense,
                cells: lanes.span(dense) as usize,
                sparse: dense + 1,
                used,
            };
            let mut side = || -> Vec<u64> {
                (0..rng.usize(..700))
                    .map(|_| lanes.pack(std::iter::repeat_with(|| rng.u64(..values))))
                    .collect()
            };
            let (left, right) = (side(), side());
            let mut expected = Matches::new(levels.sparse);
            for (a, b) in left
                .iter()
                .flat_map(|a| right.iter().map(move |b| (*a, *b)))
            {
                let length = (0..used)
                    .take_while(|&j| lanes.get(a, j) == lanes.get(b, j))
                    .count();
                (1..=length).for_each(|j| expected.pairs[j] += 1);
                expected.note(length, a & lanes.mask(length));
            }
            let tidy = |mut matches: Matches| {
                matches.common.sort_unstable();
                matches.common.dedup();
                matches
            };
            let expected = tidy(expected);
            for backend in backends() {
                let mut found = Matches::new(levels.sparse);
                vectorize!(backend, |isa| Matcher::default().add_piece(
                    isa,
                    lanes,
                    levels,
                    [&left, &right],
                    &mut found
                ));
                assert_eq!(tidy(found), expected, "{levels:?}");
            }
        }
    }
}
