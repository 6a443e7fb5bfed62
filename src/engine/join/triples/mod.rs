//! A sharper join for the deepest vectors when 6 divides r. It makes p = 193 ten times cheaper.
//!
//! The roots ±z, ±ωz, ±ω²z, with ω³ = 1, form a *triple*. Its three signs add up to c = ±1 or ±3,
//! and a sum P_k with 3 | k sees only c·z^k. So those sums are joined first, on the *patterns* of
//! the c alone, and a bucket that fixes all of them holds just a few patterns a side.
//!
//! In the other sums a triple with c = ±3 vanishes, and one with c = ±1 gives −2c·(ω^j·z)^k, where
//! j marks its odd sign out: a *trit*. Each bucket is a small meet in the middle on trits, with
//! three savings that the general join cannot have:
//!
//! - Two trits are *pivots*. Elimination takes them out of all but four sums, so they are not listed.
//! - The pivots come from whichever side has more to list.
//! - ω fixes the bucket, so each side lists one key of every three, the least.
//!
//! A unit is an orbit of the first two sums with 3 | k, and a slice of the third.

#[cfg(test)]
mod tests;
mod trits;

use std::ops::Range;

use serde::{Deserialize, Serialize};
use trits::{Pattern, Projection, TritList};

use super::chains::Chains;
use super::side::{Bucket, Side, Sum};
use super::{Filter, Lanes, part};
use crate::engine::{Cost, HalfSums, Orbits};
use crate::field::simd::{Backend, Isa, vectorize};
use crate::field::{Fp, Int};
use crate::run::{Job, Stop, Tally, Worker};
use crate::{Prime, Result, SignVector};

/// The sums with 3 | k that a unit fixes.
const PREFIX: usize = 2;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct TriplesPlan {
    /// The deepest vectors are listed if they reach this depth.
    pub(crate) floor: usize,
    /// Into how many units the range of the third sum with 3 | k is cut.
    pub(crate) slices: u64,
}

impl TriplesPlan {
    /// The plan for the whole problem, where eleven sums should leave some vector.
    pub(crate) fn new(prime: &Prime) -> Option<Self> {
        Some(Self {
            floor: 11,
            slices: 8,
        })
        .filter(|plan| plan.suits(prime) && *prime.r() >= 78u8.into())
    }

    /// Six sums are the fewest that leave two for each pivot.
    pub(crate) fn suits(&self, prime: &Prime) -> bool {
        let fits = |p: u64| {
            p % 12 == 1
                && p <= 193
                && (6..=12.min(p as usize / 2 - 1)).contains(&self.floor)
                && (1..=p).contains(&self.slices)
        };
        prime.to_u64().is_some_and(fits)
    }

    fn orbits(prime: &Prime) -> Orbits {
        let p = u64::from_big(prime.value());
        Orbits::new(p, prime.generator(), p - 1, &[3, 9][..PREFIX])
    }

    pub(crate) fn units(&self, prime: &Prime) -> u64 {
        Self::orbits(prime).len() * self.slices
    }

    /// The model, for a floor of 11 on the reference machine of docs/benchmarks.md.
    pub(crate) fn cost(&self, prime: &Prime, threads: usize) -> Cost {
        let (p, r) = (
            u64::from_big(prime.value()) as f64,
            u64::from_big(prime.r()) as f64,
        );
        let patterns = (r / 3.0).exp2() / p.powi(4);
        let keys = (r / 2.0).exp2() / r / 5.8 * (patterns / 3.0).min(1.0).sqrt();
        Cost {
            setup: 0.02,
            work: 4.2e-9 * keys + 1e-4 * self.units(prime) as f64,
            bytes: 2e7 + threads as f64 * (r / 4.0).exp2() * 12.0,
        }
    }
}

pub(crate) struct Triples {
    sums: HalfSums,
    plan: TriplesPlan,
    lanes: Lanes,
    orbits: Orbits,
    /// The patterns of the even and of the odd triples. Each c is written as ±1 ± 2.
    sides: [Side; 2],
    /// The projection for the pivots a < b is at b(b − 1)/2 + a.
    projections: Vec<Projection>,
    backend: Backend,
}

#[derive(Default)]
struct Scratch {
    lists: [TritList; 2],
    filter: Filter,
    passed: [Vec<usize>; 2],
    keys: Vec<u32>,
    chains: Chains,
}

impl Triples {
    /// `sums` are those of the whole family, and `plan` suits their prime.
    pub(crate) fn new(
        sums: &HalfSums,
        plan: &TriplesPlan,
        backend: Backend,
        stop: &Stop,
    ) -> Result<Self> {
        Self::with_coefficients(sums, plan, |i, sum| sums.word(i, sum), backend, stop)
    }

    /// `coefficient` gives z^k for a triple and the number of a sum.
    fn with_coefficients(
        sums: &HalfSums,
        plan: &TriplesPlan,
        coefficient: impl Fn(usize, usize) -> u64,
        backend: Backend,
        stop: &Stop,
    ) -> Result<Self> {
        let (p, count) = (u64::from_big(sums.prime.value()), sums.length / 3);
        let (lanes, field) = (Lanes::new(p), Fp::new(p));
        let class = |residue: u64| -> Vec<Vec<u64>> {
            let members = (0..plan.floor).filter(|&sum| sums.exponents[sum] % 3 == residue);
            let signed = |i: usize, z: u64| if i % 2 == 1 { field.neg(z) } else { z };
            members
                .map(|sum| (0..count).map(|i| signed(i, coefficient(i, sum))).collect())
                .collect()
        };
        let [multiples, ones, twos] = [0, 1, 2].map(class);
        let side = |side: usize| {
            let column = |i: usize, weight: u64| {
                let pack = |rows: &[Vec<u64>]| {
                    lanes.pack(rows.iter().map(|row| field.mul(row[i], weight)))
                };
                Sum {
                    key: pack(&multiples[PREFIX..]),
                    prefix: pack(&multiples[..PREFIX]) as u32,
                    minus: 0,
                }
            };
            let columns: Vec<_> = [1, 2]
                .into_iter()
                .flat_map(|weight| (side..count).step_by(2).map(move |i| (i, weight)))
                .map(|(i, weight)| column(i, weight))
                .collect();
            Side::new(
                lanes,
                &columns,
                PREFIX,
                (columns.len() / 2 + 3).min(columns.len()),
                true,
                stop,
            )
        };
        let omega = field.pow(sums.prime.generator(), (p - 1) / 3);
        let pivots = (0..count).flat_map(|b| (0..b).map(move |a| [a, b]));
        Ok(Self {
            sides: [side(0)?, side(1)?],
            projections: pivots
                .map(|pivots| Projection::new(lanes, omega, [&ones, &twos], pivots))
                .collect(),
            sums: sums.clone(),
            plan: plan.clone(),
            orbits: TriplesPlan::orbits(&sums.prime),
            lanes,
            backend,
        })
    }

    /// The patterns of one side in `bucket`, sorted by their remaining sums with 3 | k.
    fn patterns(&self, side: usize, bucket: &Bucket) -> Vec<(u64, Pattern)> {
        let (half, mut patterns) = (self.sums.length / 6, Vec::new());
        let spread = |bits: u64| {
            (0..half)
                .map(|i| (bits as u32 >> i & 1) << (2 * i + side))
                .sum()
        };
        self.sides[side].visit(bucket, self.sides[side].entries(), |key, minus| {
            patterns.push((
                key,
                Pattern {
                    minus: spread(minus >> half),
                    trits: spread(minus ^ minus >> half),
                },
            ));
        });
        patterns.sort_unstable_by_key(|entry| entry.0);
        patterns
    }

    fn bucket(&self, unit: u64) -> Bucket {
        Bucket {
            prefix: self.lanes.pack(self.orbits.get(unit / self.plan.slices).0) as u32,
            interval: part(
                &(0..self.lanes.p),
                unit % self.plan.slices,
                self.plan.slices,
            ),
        }
    }

    /// Visits the vectors of `bucket` that reach the floor, up to a turn by ω.
    fn run(
        &self,
        bucket: &Bucket,
        scratch: &mut Scratch,
        stop: &Stop,
        mut visit: impl FnMut(SignVector),
    ) -> Result<()> {
        let [left, right] = [0, 1].map(|side| self.patterns(side, bucket));
        for own in left.chunk_by(|a, b| a.0 == b.0) {
            stop.check()?;
            let below = |end: u64| right.partition_point(|entry| entry.0 < end);
            let others: Range<usize> = below(own[0].0)..below(own[0].0 + 1);
            if others.is_empty() {
                continue;
            }
            let patterns = [own, &right[others]]
                .map(|run| run.iter().map(|entry| entry.1).collect::<Vec<_>>());
            let mut check = |pattern: Pattern, states: &[u8]| visit(self.signs(pattern, states));
            vectorize!(self.backend, |isa| self
                .meet(isa, &patterns, scratch, &mut check));
        }
        Ok(())
    }

    /// Finds the trits that cancel, for any pattern of the left with any of the right.
    #[inline(always)]
    fn meet(
        &self,
        isa: impl Isa,
        patterns: &[Vec<Pattern>; 2],
        scratch: &mut Scratch,
        found: &mut dyn FnMut(Pattern, &[u8]),
    ) {
        let [a, b] = choose_pivots(patterns, self.sums.length / 3);
        let projection = &self.projections[b * (b - 1) / 2 + a];
        let Scratch {
            lists: [left, right],
            filter,
            passed: [few, many],
            keys,
            chains,
        } = scratch;
        left.fill(self.lanes, projection, &patterns[0]);
        right.fill(self.lanes, projection, &patterns[1]);
        let (short, long) = if left.keys().len() <= right.keys().len() {
            (&*left, &*right)
        } else {
            (&*right, &*left)
        };

        many.clear();
        filter.fill(short.keys(), u64::MAX, 16);
        filter.sift(isa, long.keys(), |index| many.push(index));
        if many.is_empty() {
            return;
        }
        keys.clear();
        keys.extend(many.iter().map(|&index| long.keys()[index]));
        few.clear();
        filter.fill(keys, u64::MAX, 128);
        filter.sift(isa, short.keys(), |index| few.push(index));
        chains.fill(keys, u64::MAX);
        for &index in few.iter() {
            let key = short.keys()[index];
            for other in chains.candidates(key).filter(|&other| keys[other] == key) {
                projection.complete(self.lanes, [(short, index), (long, many[other])], found);
            }
        }
    }

    /// The vector in which each trit i has its odd sign at ω^`states[i]`·ζ^i.
    fn signs(&self, pattern: Pattern, states: &[u8]) -> SignVector {
        let count = self.sums.length / 3;
        // The thirds of the positions hold z, −ω²z and ωz.
        let sign = |n: usize| {
            let (i, state) = (n % count, [0, 2, 1][n / count]);
            (pattern.minus >> i & 1 == 1)
                ^ (pattern.trits >> i & 1 == 1 && states[i] == state)
                ^ (state == 2)
        };
        SignVector::from_bools((0..self.sums.length).map(sign)).expect("r is positive")
    }
}

/// The two triples, in rising order, that shorten the lists most. Any two would be right.
fn choose_pivots(patterns: &[Vec<Pattern>; 2], count: usize) -> [usize; 2] {
    let best = |taken: u32| {
        let mut savings = [0u64; 32];
        for trits in patterns
            .iter()
            .flatten()
            .map(|pattern| pattern.trits & !taken)
        {
            let size = 3u64.pow(trits.count_ones());
            (0..32).for_each(|i| savings[i] += u64::from(trits >> i & 1) * size);
        }
        (0..count)
            .filter(|i| taken >> i & 1 == 0)
            .max_by_key(|&i| savings[i])
            .expect("there are two triples or more")
    };
    let first = best(0);
    let second = best(1 << first);
    [first.min(second), first.max(second)]
}

impl Job for Triples {
    fn worker(&self) -> Worker<'_> {
        let mut scratch = Scratch::default();
        Box::new(move |unit, stop| {
            let mut tally = Tally::default();
            self.run(&self.bucket(unit), &mut scratch, stop, |signs| {
                tally.list(self.sums.depth(&signs), &signs)
            })?;
            Ok(tally)
        })
    }
}
