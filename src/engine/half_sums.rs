//! The problem that the engines share: H_k(ε) = Σ_(n<d) ε_n·η^(nk) for a list of odd k.
//!
//! The *depth* of ε is the number of sums that vanish before the first that does not.

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use crate::field::Int;
use crate::{Family, Prime, Result, SignVector};

/// d signs, a root η of order 2d, and a list of odd exponents.
#[derive(Clone, Debug)]
pub(crate) struct HalfSums {
    pub(crate) prime: Prime,
    pub(crate) length: usize,
    pub(crate) exponents: Vec<u64>,
    /// η^n for n < d.
    powers: Powers,
}

#[derive(Clone, Debug)]
enum Powers {
    Words(Vec<u64>),
    Big(Vec<BigUint>),
}

impl HalfSums {
    /// `length` must divide r.
    pub(crate) fn new(prime: &Prime, length: usize, exponents: Vec<u64>) -> Result<Self> {
        let root = prime.root_of_unity(&BigUint::from(2 * length))?;
        let powers = std::iter::successors(Some(BigUint::from(1u8)), |x| {
            Some(x.mul_mod(&root, prime.value()))
        });
        let powers = powers.take(length);
        let powers = match prime.to_u64() {
            Some(_) => Powers::Words(powers.map(|x| u64::from_big(&x)).collect()),
            None => Powers::Big(powers.collect()),
        };
        Ok(Self {
            prime: prime.clone(),
            length,
            exponents,
            powers,
        })
    }

    /// The sums that are the coefficients of `family`, by falling degree.
    pub(crate) fn of_family(family: &Family) -> Result<Self> {
        Self::new(
            family.prime(),
            family.sign_count()?,
            family.half_sum_exponents().collect(),
        )
    }

    /// The first `count` of these sums.
    pub(crate) fn truncated(&self, count: usize) -> Self {
        Self {
            exponents: self.exponents[..count].to_vec(),
            ..self.clone()
        }
    }

    /// η^(nk) is ±η^i: this gives i, and whether the sign is minus.
    fn reduced(&self, n: usize, k: u64) -> (usize, bool) {
        let d = self.length as u64;
        let exponent = n as u64 * (k % (2 * d)) % (2 * d);
        ((exponent % d) as usize, exponent >= d)
    }

    /// The coefficient η^(nk) of sign `n` in sum number `sum`.
    pub(crate) fn coefficient(&self, n: usize, sum: usize) -> BigUint {
        let (i, minus) = self.reduced(n, self.exponents[sum]);
        let power = match &self.powers {
            Powers::Words(powers) => powers[i].into(),
            Powers::Big(powers) => powers[i].clone(),
        };
        if minus {
            self.prime.value() - power
        } else {
            power
        }
    }

    /// [`Self::coefficient`] for a prime below 2^64.
    pub(crate) fn word(&self, n: usize, sum: usize) -> u64 {
        self.coefficient(n, sum)
            .to_u64()
            .expect("the prime is a word")
    }

    /// The part of sum number `sum` at `positions`, with a minus wherever `bits` has a one.
    pub(crate) fn part(
        &self,
        sum: usize,
        positions: impl Iterator<Item = usize>,
        bits: u128,
    ) -> BigUint {
        let p = self.prime.value();
        let term = |n: usize| match bits >> n & 1 {
            0 => self.coefficient(n, sum),
            _ => p - self.coefficient(n, sum),
        };
        positions.map(term).sum::<BigUint>() % p
    }

    /// The depth of `signs`, from the definition.
    pub(crate) fn depth(&self, signs: &SignVector) -> usize {
        let vanishes = |&&k: &&u64| {
            let terms = signs.as_bools().iter().enumerate().map(|(n, &minus)| {
                let (i, flipped) = self.reduced(n, k);
                (i, usize::from(minus != flipped))
            });
            match (&self.powers, self.prime.to_u64()) {
                (Powers::Words(powers), p) => {
                    let mut sides = [0u128; 2];
                    terms.for_each(|(i, side)| sides[side] += u128::from(powers[i]));
                    p.is_some_and(|p| sides[0].abs_diff(sides[1]).is_multiple_of(p.into()))
                }
                (Powers::Big(powers), _) => {
                    let mut sides = [self.prime.value() * self.length, BigUint::ZERO];
                    terms.for_each(|(i, side)| sides[side] += &powers[i]);
                    ((&sides[0] - &sides[1]) % self.prime.value()).is_zero()
                }
            }
        };
        self.exponents.iter().take_while(vanishes).count()
    }

    /// The vector with a minus wherever `bits` has a one.
    pub(crate) fn signs(&self, bits: u128) -> SignVector {
        SignVector::from_bools((0..self.length).map(|n| bits >> n & 1 == 1)).expect("d is positive")
    }
}

/// log₂ p.
pub(crate) fn log2(prime: &Prime) -> f64 {
    let spare = prime.value().bits().saturating_sub(64);
    (prime.value() >> spare).to_f64().map_or(0.0, f64::log2) + spare as f64
}
