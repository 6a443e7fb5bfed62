//! Follows the longest matches of a bucket back to their signs, and on through the later sums.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use super::{Bucket, Join, Matches};
use crate::Result;
use crate::run::{Stop, Tally};

/// The signs of some left and some right halves, as bits at their positions. Each left half matches
/// each right one.
type Halves = [Vec<u128>; 2];

/// Sorting a half by one more sum costs as much as checking this many pairs.
const PAIRS_PER_HALF: usize = 4;

impl Join {
    /// Makes the bucket again, and gives the halves of each of the longest matches.
    pub(super) fn trace(
        &self,
        bucket: &Bucket,
        matches: Matches,
        stop: &Stop,
    ) -> Result<Vec<Halves>> {
        if matches.common.is_empty() {
            return Ok(Vec::new());
        }
        let mask = self.system.lanes.mask(matches.longest);
        let mut halves: HashMap<u64, Halves> = (matches.common.iter())
            .map(|&key| (key, Halves::default()))
            .collect();
        for (index, side) in self.sides.iter().enumerate() {
            let keep = |key: u64, minus: u64| {
                if let Some(found) = halves.get_mut(&(key & mask)) {
                    let bits = (0..64).map(|i| u128::from(minus >> i & 1) << (2 * i + index));
                    found[index].push(bits.sum());
                }
            };
            side.find(
                self.backend,
                bucket,
                (&matches.common, mask),
                |_| (),
                stop,
                keep,
            )?;
        }
        Ok(halves.into_values().collect())
    }

    /// Counts the pairs at each depth past `known`, which they all have.
    pub(super) fn count_deeper(
        &self,
        halves: Halves,
        known: usize,
        weight: u64,
        tally: &mut Tally,
        stop: &Stop,
    ) -> Result<()> {
        let mut open = vec![(halves, known)];
        while let Some((halves, known)) = open.pop() {
            if known == self.sums.exponents.len() {
                continue;
            }
            if pairs(&halves) <= (PAIRS_PER_HALF * (halves[0].len() + halves[1].len())) as u128 {
                each_pair(&halves, stop, |bits| {
                    let depth = self.sums.depth(&self.sums.signs(bits));
                    (known + 1..=depth).for_each(|depth| tally.count(depth, weight));
                })?;
                continue;
            }
            // Exponents that share a factor with d make vast numbers of equal sums.
            for agreeing in self.split(halves, known, stop)? {
                tally.count(known + 1, pairs(&agreeing) * u128::from(weight));
                open.push((agreeing, known + 1));
            }
        }
        Ok(())
    }

    /// Sorts the halves into those that also agree in sum number `sum`.
    fn split(&self, halves: Halves, sum: usize, stop: &Stop) -> Result<Vec<Halves>> {
        let mut parts = HashMap::<_, Halves>::new();
        for (side, halves) in halves.into_iter().enumerate() {
            for bits in halves {
                stop.check()?;
                let positions = (side..self.sums.length).step_by(2);
                let value = self
                    .sums
                    .part(sum, positions, if side == 0 { bits } else { !bits });
                parts.entry(value).or_default()[side].push(bits);
            }
        }
        Ok(parts.into_values().filter(|part| pairs(part) > 0).collect())
    }

    /// Lists the pairs that are as deep as any so far.
    pub(super) fn list_deepest(
        &self,
        halves: Halves,
        tally: &mut Tally,
        stop: &Stop,
    ) -> Result<()> {
        each_pair(&halves, stop, |bits| {
            let signs = self.sums.signs(bits);
            let depth = self.sums.depth(&signs);
            if depth >= self.record.fetch_max(depth, Relaxed) {
                tally.list(depth, &signs);
            }
        })
    }
}

fn pairs([left, right]: &Halves) -> u128 {
    left.len() as u128 * right.len() as u128
}

fn each_pair([left, right]: &Halves, stop: &Stop, mut visit: impl FnMut(u128)) -> Result<()> {
    for left in left {
        stop.check()?;
        right.iter().for_each(|right| visit(left | right));
    }
    Ok(())
}
