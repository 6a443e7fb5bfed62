//! Counts the vectors whose first few half sums all vanish, by a sum of characters.
//!
//! With ω of order p, and a_n ∈ F_p^b the coefficients of sign n in the b sums,
//!
//! ```text
//! N = p^−b · Σ_t Π_n (ω^(t·a_n) + ω^(−t·a_n)),    t ∈ F_p^b.
//! ```
//!
//! The flip shift only permutes the factors, so one t serves its orbit. That makes p^b/2 products,
//! where a dynamic program over F_p^b makes d·p^b additions of big numbers. The sum is taken modulo
//! word primes Q ≡ 1 mod p, in which ω exists, until their product passes 2^d: nothing is rounded.
//!
//! A unit is one Q and a run of orbits. Counter i of its tally belongs to the i-th Q.

use num_bigint::BigUint;
use num_modular::{Montgomery, Reducer};
use num_prime::nt_funcs::is_prime64;

use super::{Cost, HalfSums, Orbits};
use crate::Result;
use crate::field::{Fp, Int};
use crate::run::{Job, Stop, Tally, Worker};

/// The largest p: a table of p words is kept, and dot products must fit a word.
const MAX_PRIME: u64 = 1 << 26;
/// The most points t.
const MAX_POINTS: f64 = 1e17;
/// About how many factors a unit multiplies.
const UNIT: u64 = 1 << 20;
/// Every Q has more bits than this.
const BITS: usize = 62;

pub(crate) struct Characters {
    p: u64,
    length: usize,
    /// a_0, a_1, …, each of b coefficients.
    columns: Vec<u64>,
    orbits: Orbits,
    moduli: Vec<u64>,
}

impl Characters {
    pub(crate) fn takes(sums: &HalfSums) -> bool {
        let points = |p: u64| (p as f64).powf(sums.exponents.len() as f64);
        sums.prime
            .to_u64()
            .is_some_and(|p| p <= MAX_PRIME && points(p) <= MAX_POINTS)
    }

    pub(crate) fn new(sums: &HalfSums) -> Self {
        let (p, count) = (u64::from_big(sums.prime.value()), sums.exponents.len());
        Self {
            p,
            length: sums.length,
            columns: (0..sums.length)
                .flat_map(|n| (0..count).map(move |sum| sums.word(n, sum)))
                .collect(),
            orbits: orbits(sums),
            moduli: moduli(sums),
        }
    }

    pub(crate) fn units(sums: &HalfSums) -> u64 {
        runs(&orbits(sums), sums.length).saturating_mul(modulus_count(sums) as u64)
    }

    pub(crate) fn cost(sums: &HalfSums) -> Cost {
        let (p, b) = (
            u64::from_big(sums.prime.value()) as f64,
            sums.exponents.len() as f64,
        );
        let (d, moduli, orbits) = (
            sums.length as f64,
            modulus_count(sums) as f64,
            orbits(sums).len() as f64,
        );
        let far = (p.log2() - 17.0).clamp(0.0, 6.0);
        let tables = (6.0 + 4.0 * far)
            * p
            * (Self::units(sums) as f64).min(moduli * (1.0 + orbits * d / UNIT as f64));
        Cost {
            setup: 4e-8 * d * b + 2e-5 * moduli,
            work: 1e-9 * (tables + moduli * orbits * (d * (4.5 + 0.6 * b + 1.5 * far) + 225.0 * b)),
            bytes: 8.0 * (d * b + 2.0 * p),
        }
    }

    /// N, from the tally of all the units.
    pub(crate) fn count(sums: &HalfSums, tally: &Tally) -> BigUint {
        let p = u64::from_big(sums.prime.value());
        let (mut count, mut product) = (BigUint::ZERO, BigUint::from(1u8));
        for (modulus, sum) in moduli(sums).into_iter().zip(&tally.counts) {
            let field = Fp::new(modulus);
            let residue = field.mul(
                sum.rem_word(modulus),
                field.pow(field.inv(p), sums.exponents.len() as u64),
            );
            let missing = field.sub(residue, count.rem_word(modulus));
            count += &product * field.mul(missing, field.inv(product.rem_word(modulus)));
            product *= modulus;
        }
        count
    }

    /// ω^x + ω^−x for every x < p, in the form of `ring`.
    fn cosines(&self, modulus: u64, ring: &Montgomery<u64>, table: &mut Vec<u64>) {
        let field = Fp::new(modulus);
        let root = (2..)
            .map(|g| field.pow(g, (modulus - 1) / self.p))
            .find(|&root| root != 1)
            .expect("p divides Q − 1");
        let first = ring.transform(field.add(root, field.inv(root)));
        table.clear();
        table.extend([ring.transform(2), first]);
        for x in 2..self.p as usize {
            table.push(ring.sub(&ring.mul(&first, &table[x - 1]), &table[x - 2]));
        }
    }
}

impl Job for Characters {
    fn worker(&self) -> Worker<'_> {
        let (mut table, mut table_index) = (Vec::new(), usize::MAX);
        let runs = runs(&self.orbits, self.length);
        Box::new(move |unit, stop: &Stop| -> Result<Tally> {
            let index = (unit / runs) as usize;
            let ring = Montgomery::<u64>::new(self.moduli[index]);
            if std::mem::replace(&mut table_index, index) != index {
                self.cosines(self.moduli[index], &ring, &mut table);
            }
            let mut sum = 0;
            for orbit in (unit % runs..self.orbits.len()).step_by(runs as usize) {
                stop.check()?;
                let (t, size) = self.orbits.get(orbit);
                let phases = self
                    .columns
                    .chunks(t.len())
                    .map(|a| a.iter().zip(&t).map(|(a, t)| a * t).sum::<u64>() % self.p);
                let product = phases.fold(ring.transform(size), |product, x| {
                    ring.mul(&product, &table[x as usize])
                });
                sum = ring.add(&sum, &product);
            }
            let mut tally = Tally::default();
            tally.count(index, ring.residue(sum));
            Ok(tally)
        })
    }
}

fn orbits(sums: &HalfSums) -> Orbits {
    Orbits::new(
        u64::from_big(sums.prime.value()),
        sums.prime.generator(),
        2 * sums.length as u64,
        &sums.exponents,
    )
}

/// Into how many units the orbits are cut. A unit outweighs the table that it may have to make.
fn runs(orbits: &Orbits, length: usize) -> u64 {
    orbits
        .len()
        .div_ceil((UNIT.max(4 * orbits.p()) / length as u64).max(1))
}

fn modulus_count(sums: &HalfSums) -> usize {
    sums.length / BITS + 1
}

/// The largest primes Q ≡ 1 mod p below 2^63.
fn moduli(sums: &HalfSums) -> Vec<u64> {
    let step = 2 * u64::from_big(sums.prime.value());
    let candidates = (1..(1 << 63) / step).rev().map(|i| i * step + 1);
    candidates
        .filter(|&q| is_prime64(q))
        .take(modulus_count(sums))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::Context;
    use crate::{Options, Prime};

    /// The slow twin: the number of ways to reach each point of F_p^b, one sign at a time.
    fn dynamic_program(sums: &HalfSums, p: usize) -> BigUint {
        let b = sums.exponents.len();
        let mut ways = vec![BigUint::ZERO; p.pow(b as u32)];
        ways[0] = 1u8.into();
        for n in 0..sums.length {
            let column: Vec<_> = (0..b)
                .map(|j| (p.pow(j as u32), sums.word(n, j) as usize))
                .collect();
            let moved = |point: usize, sign: usize| {
                column
                    .iter()
                    .map(|(place, a)| (point / place + sign * a) % p * place)
                    .sum::<usize>()
            };
            ways = (0..ways.len())
                .map(|point| &ways[moved(point, 1)] + &ways[moved(point, p - 1)])
                .collect();
        }
        ways.swap_remove(0)
    }

    #[test]
    fn the_sum_matches_a_dynamic_program() {
        let context = Context::new(&Options::new()).unwrap();
        let cases: [(u64, usize, &[u64]); 9] = [
            (3, 1, &[1]),
            (7, 3, &[3]),
            (37, 18, &[3]),
            (37, 9, &[1, 3]),
            (31, 15, &[3, 5, 29]),
            (41, 10, &[5, 7]),
            (127, 63, &[7, 9]),
            (151, 75, &[3, 5]),
            (1009, 504, &[21]),
        ];
        for (p, length, exponents) in cases {
            let sums =
                HalfSums::new(&Prime::try_from(p).unwrap(), length, exponents.to_vec()).unwrap();
            let units = Characters::units(&sums);
            let tally = context
                .sum(&Characters::new(&sums), "", units, 0..units)
                .unwrap();
            assert_eq!(
                Characters::count(&sums, &tally),
                dynamic_program(&sums, p as usize),
                "p = {p}"
            );
        }
    }
}
