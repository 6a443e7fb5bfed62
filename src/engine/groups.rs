//! Counts the vectors whose half sums all vanish, when every exponent shares a factor g with d.
//!
//! Then η^(k·d/g) = −1 for each k, so the signs fall into d/g *groups* of g, and the sums see only
//! the signed total of each group. That total is g − 2i in C(g, i) ways. The join would list each
//! equal sum again; here a dynamic program keeps each once, with its number of ways, for either half
//! of the groups. The two halves then meet in the middle.
//!
//! There is one unit. Its counter b, for b exponents, is the count.

use std::collections::HashMap;
use std::ops::Range;

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Cost, HalfSums, log2};
use crate::Result;
use crate::run::{Job, Stop, Tally, Worker};

/// In how many ways each vector of sums comes about.
type Ways = HashMap<Vec<BigUint>, BigUint>;

pub(crate) struct Groups {
    sums: HalfSums,
    /// g.
    size: usize,
}

fn size(sums: &HalfSums) -> usize {
    let common = (sums.exponents.iter()).fold(sums.length as u64, |g, k| g.gcd(k));
    common as usize
}

impl Groups {
    pub(crate) fn takes(sums: &HalfSums) -> bool {
        size(sums) > 1
    }

    pub(crate) fn new(sums: &HalfSums) -> Self {
        Self {
            sums: sums.clone(),
            size: size(sums),
        }
    }

    /// The model. Its constants are nanoseconds on the reference machine of docs/benchmarks.md.
    pub(crate) fn cost(sums: &HalfSums) -> Cost {
        let (count, totals) = (sums.length / size(sums), size(sums) as f64 + 1.0);
        let (b, bits) = (sums.exponents.len() as f64, log2(&sums.prime));
        // The cap keeps the costs finite.
        let vectors = |groups: usize| {
            (groups as f64 * totals.log2())
                .min(b * bits)
                .min(200.0)
                .exp2()
        };
        let halves = [count / 2, count.div_ceil(2)];
        let steps: f64 = halves
            .into_iter()
            .flat_map(|half| 0..half)
            .map(vectors)
            .sum();
        let words = (sums.length as f64 / 128.0).ceil();
        let each = 150.0 + b * (100.0 + bits / 4.0) + words * (totals / 64.0).ceil();
        let stored = vectors(halves[0]) + vectors(halves[1]) + vectors(halves[1] - 1);
        let far = (stored.log2() - 14.0).clamp(0.0, 6.0) / 6.0;
        Cost {
            // The one unit takes one thread.
            setup: 1e-9 * steps * totals * each * (1.0 + 2.0 * far),
            work: 0.0,
            bytes: stored * (170.0 + b * (56.0 + bits / 8.0) + 8.0 * words) + totals * totals / 8.0,
        }
    }

    fn ways(&self, groups: Range<usize>, stop: &Stop) -> Result<Ways> {
        let (p, g, b) = (
            self.sums.prime.value(),
            self.size,
            self.sums.exponents.len(),
        );
        let mut binomials = vec![BigUint::from(1u8)];
        for i in 0..g {
            stop.check()?;
            binomials.push(&binomials[i] * (g - i) / (i + 1));
        }
        let mut ways = Ways::from([(vec![BigUint::ZERO; b], BigUint::from(1u8))]);
        for group in groups {
            let column = (0..b).map(|sum| self.sums.coefficient(group, sum));
            let (lowest, step): (Vec<_>, Vec<_>) =
                column.map(|a| ((p - &a) * g % p, a * 2u8 % p)).unzip();
            let mut next = Ways::new();
            for (mut vector, count) in ways {
                add(&mut vector, &lowest, p);
                for binomial in &binomials {
                    stop.check()?;
                    *next.entry(vector.clone()).or_default() += &count * binomial;
                    add(&mut vector, &step, p);
                }
            }
            ways = next;
        }
        Ok(ways)
    }

    fn count(&self, stop: &Stop) -> Result<BigUint> {
        let groups = self.sums.length / self.size;
        let (left, right) = (
            self.ways(0..groups / 2, stop)?,
            self.ways(groups / 2..groups, stop)?,
        );
        // A vector and its negative have equally many ways, so equal pairs count the opposite ones.
        left.iter()
            .try_fold(BigUint::ZERO, |total, (vector, ways)| {
                stop.check()?;
                Ok(total + right.get(vector).map_or(BigUint::ZERO, |more| ways * more))
            })
    }
}

fn add(vector: &mut [BigUint], other: &[BigUint], p: &BigUint) {
    for (x, y) in vector.iter_mut().zip(other) {
        *x += y;
        if *x >= *p {
            *x -= p;
        }
    }
}

impl Job for Groups {
    fn worker(&self) -> Worker<'_> {
        Box::new(|_, stop| {
            let mut tally = Tally::default();
            tally.count(self.sums.exponents.len(), self.count(stop)?);
            Ok(tally)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_is_that_of_brute_force() {
        for (p, length, exponents) in [
            ("37", 18, vec![3]),
            ("37", 18, vec![9, 27]),
            ("37", 18, vec![3, 9, 15]),
            ("31", 15, vec![5]),
            ("31", 15, vec![15]),
            ("61", 10, vec![5]),
            ("2^61-1", 15, vec![5, 25]),
            ("2^127-1", 9, vec![3]),
        ] {
            let sums = HalfSums::new(&p.parse().unwrap(), length, exponents).unwrap();
            let vanishes = |&bits: &u128| sums.depth(&sums.signs(bits)) == sums.exponents.len();
            let expected = (0..1 << length).filter(vanishes).count();
            assert_eq!(
                Groups::new(&sums).count(&Stop::default()),
                Ok(expected.into()),
                "{sums:?}"
            );
        }
    }
}
