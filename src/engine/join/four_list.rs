//! The join on a part of the space: Wagner's four-list search, for a witness and never for a proof.
//!
//! Both sides draw N vectors of d/2 signs whose first b half sums vanish, and the later sums are
//! matched. The flip shift fixes that bucket, so each key is first turned to one chosen point of its
//! orbit, and a match is then a match up to rotation. A round tries N²·d pairs, each with b sums
//! for free.

use rayon::prelude::*;

use super::Lanes;
use super::bins::Bins;
use super::matcher::{Levels, Matcher, Matches};
use super::side::{Bucket, Side, Sum};
use super::system::System;
use crate::engine::{Cost, HalfSums, log2};
use crate::field::Fp;
use crate::field::simd::{Backend, vectorize};
use crate::run::Stop;
use crate::{Prime, Result, SignVector};

/// Keys are turned for primes below this, for which a table of p entries is cheap.
const MAX_TURNED: u64 = 1 << 20;

/// One round, with lists of 2^`size` keys, for vectors of at least `depth`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FourList {
    size: u32,
    depth: usize,
    prefix: usize,
}

impl FourList {
    /// A round for `length` signs, if it can serve them.
    pub(crate) fn new(prime: &Prime, length: usize, size: u32, depth: usize) -> Option<Self> {
        let lanes = Lanes::new(prime.to_u64().filter(|p| p >> 63 == 0)?);
        let fits = |&b: &usize| {
            b as f64 * log2(prime) <= f64::from(size) + 0.1 && lanes.span(b) <= f64::from(1 << 27)
        };
        let prefix = (0..depth.min(4)).rfind(fits)?;
        (length.is_multiple_of(2) && length / 2 > size.max(12) as usize + 2).then_some(Self {
            size,
            depth,
            prefix,
        })
    }

    /// log₂ of the number of vectors that a round should find.
    pub(crate) fn chance(&self, prime: &Prime, length: usize) -> f64 {
        let turns = if prime.to_u64().is_some_and(|p| p < MAX_TURNED) {
            (length as f64).log2()
        } else {
            0.0
        };
        let pairs = (2.0 * f64::from(self.size) + turns + self.prefix as f64 * log2(prime))
            .min(length as f64 - turns);
        pairs - self.depth as f64 * log2(prime)
    }

    pub(crate) fn cost(&self, prime: &Prime) -> Cost {
        let (keys, table) = (
            f64::from(self.size).exp2(),
            (self.table_signs(prime) as f64).exp2(),
        );
        let p = prime.to_u64().unwrap_or(3);
        let (index, room) = (
            Lanes::new(p).span(self.prefix),
            p.min(256) as f64 * fullest_share(p),
        );
        Cost {
            setup: 4e-8 * table + 1e-3,
            work: 8e-8 * keys,
            bytes: 18.0 * room * keys + 12.0 * table + 4.0 * index + 3e7,
        }
    }

    /// The table has about one entry for each prefix.
    fn table_signs(&self, prime: &Prime) -> usize {
        ((self.prefix as f64 * log2(prime)).round() as usize).max(10)
    }

    /// The deepest vector that the round finds. The same seed gives the same vector.
    pub(crate) fn search(
        &self,
        sums: &HalfSums,
        seed: u64,
        backend: Backend,
        stop: &Stop,
    ) -> Result<Option<SignVector>> {
        let round = Round::new(self, sums, seed, backend, stop)?;
        let (left, right) = rayon::join(|| round.draw(0, stop), || round.draw(1, stop));
        let (left, right, lanes) = (left?, right?, round.lanes);
        let sparse = (self.depth - self.prefix).min(round.used);
        let levels = Levels {
            shared_bits: 8,
            dense: 0,
            cells: 0,
            sparse,
            used: round.used,
        };
        let pieces =
            (0..round.bins())
                .into_par_iter()
                .map_init(Matcher::default, |matcher, bin| {
                    let mut matches = Matches::new(sparse);
                    stop.check()?;
                    vectorize!(backend, |isa| matcher.add_piece(
                        isa,
                        lanes,
                        levels,
                        [left.piece(bin), right.piece(bin)],
                        &mut matches
                    ));
                    Ok(matches)
                });
        let mut matches = Matches::new(sparse);
        pieces
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .for_each(|piece| matches.add(piece));
        drop((left, right));

        let Some(&key) = matches.common.iter().min() else {
            return Ok(None);
        };
        let trace = |side| round.trace(side, key, lanes.mask(matches.longest), stop);
        let (even, odd) = rayon::join(|| trace(0), || trace(1));
        let (Some((even, a)), Some((odd, b))) = (even?, odd?) else {
            return Ok(None);
        };
        // η^2a·L = η^(2b+1)·R, a step of the flip shift divides R by η², and d/2 steps negate it.
        let odd = odd.flip_shift(a as i64 - b as i64 - odd.len() as i64);
        SignVector::from_bools(
            even.as_bools()
                .iter()
                .zip(odd.as_bools())
                .flat_map(|(&even, &odd)| [even, odd]),
        )
        .map(Some)
    }
}

struct Round {
    lanes: Lanes,
    backend: Backend,
    /// The lanes that a key has.
    used: usize,
    /// The coefficients of the d/2 signs. The first `listed` vary within a draw.
    columns: Vec<Sum>,
    listed: usize,
    side: Side,
    /// For each side and draw, the seed of the other signs.
    draws: [Vec<u64>; 2],
    keys: f64,
    /// For each side and value of the first lane, the a for which η^(2a + side) turns the key.
    turns: [Vec<u32>; 2],
    /// For each j < 2d and each lane, η^(jk) and its Shoup quotient.
    factors: Vec<(u64, u64)>,
}

impl Round {
    fn new(
        plan: &FourList,
        sums: &HalfSums,
        seed: u64,
        backend: Backend,
        stop: &Stop,
    ) -> Result<Self> {
        let (system, mut rng) = (System::new(sums), fastrand::Rng::with_seed(seed));
        let (lanes, used, columns) = (
            system.lanes,
            system.key_lanes(plan.prefix),
            system.columns(0, plan.prefix),
        );
        let (p, field, d, table) = (
            lanes.p,
            Fp::new(lanes.p),
            sums.length,
            plan.table_signs(&sums.prime),
        );
        let (keys, fixed_bits) = (
            f64::from(plan.size).exp2(),
            plan.prefix as f64 * log2(&sums.prime),
        );
        let listed = ((f64::from(plan.size) + fixed_bits) as usize - 2)
            .clamp(table, table + 16)
            .min(columns.len());
        let draws = (keys / (listed as f64 - fixed_bits).exp2()).round() as usize;

        let coefficient = |j: usize, lane: usize| match system.rows[plan.prefix + lane][j % d] {
            power if j < d => power,
            power => field.neg(power),
        };
        let factors = (0..2 * d).flat_map(|j| (0..used).map(move |lane| coefficient(j, lane)));
        let mut turns =
            [(); 2].map(|()| vec![u32::MAX; if p < MAX_TURNED { p as usize } else { 0 }]);
        for point in 0..turns[0].len() {
            if turns[0][point] == u32::MAX {
                for j in 0..2 * d {
                    turns[j % 2]
                        [field.mul(point as u64, coefficient((2 * d - j) % (2 * d), 0)) as usize] =
                        (j / 2) as u32;
                }
            }
        }
        Ok(Self {
            side: Side::new(lanes, &columns[..listed], plan.prefix, table, false, stop)?,
            draws: [(); 2].map(|()| (0..draws).map(|_| rng.u64(..)).collect()),
            factors: factors
                .map(|c| (c, ((u128::from(c) << 64) / u128::from(p)) as u64))
                .collect(),
            lanes,
            backend,
            used,
            columns,
            listed,
            keys,
            turns,
        })
    }

    fn bins(&self) -> usize {
        self.lanes.p.min(256) as usize
    }

    /// The signs that a draw fixes.
    fn fixed_signs(&self, seed: u64) -> impl Iterator<Item = bool> {
        let mut rng = fastrand::Rng::with_seed(seed);
        (self.listed..self.columns.len()).map(move |_| rng.bool())
    }

    /// The prefix and the key of `minus` on the columns from `first` on.
    fn sum(&self, first: usize, minus: impl Iterator<Item = bool>) -> (u64, u64) {
        let step = |sum: u64, term: u64, minus| {
            if minus {
                self.lanes.sub(sum, term)
            } else {
                self.lanes.add(sum, term)
            }
        };
        let terms = self.columns[first..].iter().zip(minus);
        terms.fold((0, 0), |(prefix, key), (c, minus)| {
            (
                step(prefix, c.prefix.into(), minus),
                step(key, c.key, minus),
            )
        })
    }

    #[inline(always)]
    fn turn_of(&self, side: usize, key: u64) -> usize {
        self.turns[side]
            .get(self.lanes.get(key, 0) as usize)
            .map_or(0, |&turn| turn as usize)
    }

    /// The bucket of a draw, and the map from its keys to those that are matched.
    fn bucket(&self, side: usize, seed: u64) -> (Bucket, impl Fn(&mut [u64]) + '_) {
        let (lanes, (prefix, offset)) = (self.lanes, self.sum(self.listed, self.fixed_signs(seed)));
        let turn = move |key: u64| {
            let factors =
                &self.factors[(2 * self.turn_of(side, key) + side) * self.used..][..self.used];
            let turned = factors
                .iter()
                .enumerate()
                .fold(0, |turned, (lane, &(c, quotient))| {
                    let x = lanes.get(key, lane);
                    let product = x.wrapping_mul(c).wrapping_sub(
                        (((u128::from(x) * u128::from(quotient)) >> 64) as u64)
                            .wrapping_mul(lanes.p),
                    );
                    turned
                        | product.min(product.wrapping_sub(lanes.p)) << (lane as u32 * lanes.width)
                });
            // The first lane now takes few values. Adding the second spreads the keys over the bins.
            if self.used > 1 && !self.turns[0].is_empty() {
                lanes.add(turned, lanes.get(turned, 1))
            } else {
                turned
            }
        };
        let bucket = Bucket {
            prefix: lanes.neg(prefix) as u32,
            interval: 0..lanes.p,
        };
        (bucket, move |keys: &mut [u64]| {
            keys.iter_mut()
                .for_each(|key| *key = turn(lanes.add(*key, offset)))
        })
    }

    fn draw(&self, side: usize, stop: &Stop) -> Result<Bins> {
        let mut bins = Bins::new(self.bins());
        bins.clear(self.keys * fullest_share(self.lanes.p))?;
        for &seed in &self.draws[side] {
            let (bucket, map) = self.bucket(side, seed);
            vectorize!(self.backend, |_| bins
                .append(&self.side, &bucket, &map, stop))?;
        }
        Ok(bins)
    }

    /// The signs of one vector that `side` drew with `key`, and the turn that it got.
    fn trace(
        &self,
        side: usize,
        key: u64,
        mask: u64,
        stop: &Stop,
    ) -> Result<Option<(SignVector, usize)>> {
        for &seed in &self.draws[side] {
            let ((bucket, map), mut found) = (self.bucket(side, seed), None);
            self.side.find(
                self.backend,
                &bucket,
                (&[key], mask),
                map,
                stop,
                |own, minus| {
                    found = found.or((own & mask == key).then_some(minus));
                },
            )?;
            if let Some(minus) = found {
                let signs = SignVector::from_bools(
                    (0..self.listed)
                        .map(|n| minus >> n & 1 == 1)
                        .chain(self.fixed_signs(seed)),
                )?;
                let turn = self.turn_of(side, self.sum(0, signs.as_bools().iter().copied()).1);
                return Ok(Some((signs, turn)));
            }
        }
        Ok(None)
    }
}

/// The part of all keys that goes to the fullest bin, by the low byte of a residue.
fn fullest_share(p: u64) -> f64 {
    p.div_ceil(256) as f64 / p as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Family;
    use crate::field::simd::backends;

    #[test]
    fn a_round_reaches_the_depth_that_it_promises_on_every_back_end() {
        for (p, order, depth) in [
            (233, 116, 6),
            (257, 128, 6),
            (241, 120, 5),
            (12289, 2048, 3),
            (1048897, 96, 1),
        ] {
            let prime = Prime::try_from(p).unwrap();
            let sums = HalfSums::of_family(&Family::new(&prime, order as u32).unwrap()).unwrap();
            let round = FourList::new(&prime, order, 16, depth).unwrap();
            assert!(round.chance(&prime, order) > 3.0, "p = {p}");
            let found: Vec<_> = backends()
                .map(|backend| {
                    round
                        .search(&sums, 1, backend, &Stop::default())
                        .unwrap()
                        .unwrap()
                })
                .collect();
            assert!(
                found
                    .iter()
                    .all(|signs| *signs == found[0] && sums.depth(signs) >= depth),
                "p = {p}"
            );
        }
    }
}
