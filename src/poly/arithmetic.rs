//! Sums, products and powers of sparse polynomials modulo x^p − x, within a budget.
//!
//! A few characters can ask for more terms than any memory holds, as (x + 1)^(10^30) does. So each
//! product is priced before it is made. Prices are in rough nanoseconds but are never measured,
//! which makes a refusal the same on every machine.

use num_bigint::{BigInt, BigUint};
use num_traits::{Signed, Zero};

use super::polynomial::{collect_like_terms, term_limit};
use crate::field::convolution::{auxiliary_count, convolve};
use crate::field::{Int, Prime, Residues, Ring};
use crate::{Error, Result};

const BASE_BUDGET: u64 = 400_000_000;

/// A long text may do work in proportion to its length.
const BUDGET_PER_BYTE: u64 = 100;

/// Terms as (exponent, coefficient): nonzero, with distinct exponents below p, highest first.
pub(super) type Terms<T> = Vec<(T, T)>;

pub(super) struct Arithmetic<T> {
    pub(super) field: Residues<T>,
    /// p − 1, the period of the positive exponents.
    period: Residues<T>,
    term_limit: usize,
    product_price: u64,
    budget: u64,
    /// Whether a power of x has been inverted.
    pub(super) has_pole: bool,
}

/// A sum in the making. Like terms are collected whenever it has doubled.
pub(super) struct Sum<T> {
    terms: Terms<T>,
    collected: usize,
}

impl<T> Sum<T> {
    pub(super) fn new() -> Self {
        Self {
            terms: Vec::new(),
            collected: 0,
        }
    }
}

impl<T: Int> Arithmetic<T> {
    pub(super) fn new(prime: &Prime, text_length: usize) -> Self {
        let bits = prime.value().bits();
        let product_price = if bits <= 64 {
            10
        } else {
            150 + 2 * bits.div_ceil(64).pow(2)
        };
        Self {
            field: Residues::new(prime.value()),
            period: Residues::new(&(prime.value() - 1u8)),
            term_limit: term_limit(prime),
            product_price,
            budget: BASE_BUDGET + bits * product_price + BUDGET_PER_BYTE * text_length as u64,
            has_pole: false,
        }
    }

    fn charge(&mut self, price: u64) -> Result<()> {
        self.budget = self.budget.checked_sub(price).ok_or_else(|| {
            Error::Limit(
                "expanding this product or power is past the limit on work; write it term by term"
                    .into(),
            )
        })?;
        Ok(())
    }

    fn collect(&self, terms: &mut Terms<T>) -> Result<()> {
        collect_like_terms(&self.field, terms);
        if terms.len() > self.term_limit {
            return Err(Error::Limit(format!(
                "the polynomial has more terms than the limit of {}",
                self.term_limit
            )));
        }
        Ok(())
    }

    /// The least exponent that gives every element of F_p the same power as `exponent` does.
    fn exponent(&self, exponent: &BigUint) -> T {
        let rest = self.period.reduce(exponent);
        if rest.is_zero() && !exponent.is_zero() {
            self.period.modulus.clone()
        } else {
            rest
        }
    }

    fn add_exponents(&self, a: &T, b: &T) -> T {
        let room = self.period.modulus.clone() - a.clone();
        if *b > room {
            b.clone() - room
        } else {
            a.clone() + b.clone()
        }
    }

    pub(super) fn monomial(&self, exponent: &BigUint, coefficient: &BigUint) -> Terms<T> {
        let coefficient = self.field.reduce(coefficient);
        if coefficient.is_zero() {
            Vec::new()
        } else {
            vec![(self.exponent(exponent), coefficient)]
        }
    }

    pub(super) fn negate(&self, terms: &mut Terms<T>) {
        for (_, coefficient) in terms {
            *coefficient = self.field.neg(coefficient);
        }
    }

    pub(super) fn add(&self, sum: &mut Sum<T>, terms: Terms<T>) -> Result<()> {
        sum.terms.extend(terms);
        if sum.terms.len() > 2 * sum.collected + 1024 {
            self.collect(&mut sum.terms)?;
            sum.collected = sum.terms.len();
        }
        Ok(())
    }

    pub(super) fn total(&self, mut sum: Sum<T>) -> Result<Terms<T>> {
        self.collect(&mut sum.terms)?;
        Ok(sum.terms)
    }

    pub(super) fn multiply(&mut self, a: &Terms<T>, b: &Terms<T>) -> Result<Terms<T>> {
        if a.len() <= 1 && b.len() <= 1 {
            return Ok(self.termwise(a, b));
        }
        let termwise = (a.len() as u64 * b.len() as u64).saturating_mul(self.product_price + 60);
        let length = |terms: &Terms<T>| {
            terms
                .first()
                .map_or(Some(0), |term| term.0.to_u32().map(u64::from))
        };
        let dense = length(a).zip(length(b)).map_or(u64::MAX, |(m, n)| {
            let primes = auxiliary_count(&self.field, a.len());
            primes
                * (50_000
                    + (m + n + 1).next_power_of_two() * (150 + 4 * primes + self.product_price))
        });
        self.charge(termwise.min(dense))?;
        let mut product = if termwise <= dense {
            self.termwise(a, b)
        } else {
            self.dense(a, b)
        };
        self.collect(&mut product)?;
        Ok(product)
    }

    fn termwise(&self, a: &Terms<T>, b: &Terms<T>) -> Terms<T> {
        let mut product = Vec::with_capacity(a.len() * b.len());
        for (e, c) in a {
            product.extend(
                b.iter()
                    .map(|(f, d)| (self.add_exponents(e, f), self.field.mul(c, d))),
            );
        }
        product
    }

    /// The product by convolution, of factors that are not zero and have small degrees.
    fn dense(&self, a: &Terms<T>, b: &Terms<T>) -> Terms<T> {
        let spread = |terms: &Terms<T>| {
            let index = |exponent: &T| exponent.to_usize().expect("the degree was priced");
            let mut coefficients = vec![T::zero(); index(&terms[0].0) + 1];
            for (exponent, coefficient) in terms {
                coefficients[index(exponent)] = coefficient.clone();
            }
            coefficients
        };
        let (a, b) = (spread(a), spread(b));
        let product = convolve(&self.field, &a, &b, 0..a.len() + b.len() - 1);
        product
            .into_iter()
            .enumerate()
            .map(|(e, c)| (self.exponent(&e.into()), c))
            .collect()
    }

    pub(super) fn invert(&mut self, terms: &Terms<T>) -> Result<Terms<T>> {
        let [(exponent, coefficient)] = &terms[..] else {
            return Err(Error::Input(match terms.len() {
                0 => "the divisor is 0 modulo p, and has no inverse".into(),
                _ => "only a number or a power of the variable can be a divisor".into(),
            }));
        };
        self.has_pole |= !exponent.is_zero();
        if coefficient.bit_length() > 64 {
            self.charge(self.field.modulus.bit_length() * 1000)?;
        }
        Ok(vec![(
            self.period.neg(exponent),
            self.field.inv(coefficient),
        )])
    }

    pub(super) fn power(&mut self, mut base: Terms<T>, exponent: &BigInt) -> Result<Terms<T>> {
        if exponent.is_negative() {
            base = self.invert(&base)?;
        }
        let n = self.exponent(exponent.magnitude());
        if let [(e, c)] = &mut base[..] {
            if !c.is_one() {
                self.charge(n.bit_length() * self.product_price)?;
                *c = self.field.pow(c, &n);
            }
            *e = if e.is_one() {
                n
            } else {
                self.exponent(&(e.to_big() * n.to_big()))
            };
            return Ok(base);
        }
        let n = n.to_big();
        let mut power = vec![(T::zero(), T::one())];
        for bit in (0..n.bits()).rev() {
            power = self.multiply(&power, &power)?;
            if n.bit(bit) {
                power = self.multiply(&power, &base)?;
            }
        }
        Ok(power)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_dense_product_is_the_termwise_product() {
        let mut rng = fastrand::Rng::with_seed(2);
        for p in [3, 41, 257, u64::MAX - 58] {
            let arithmetic = Arithmetic::<u64>::new(&Prime::try_from(p).unwrap(), 0);
            let collected = |mut terms| arithmetic.collect(&mut terms).map(|()| terms).unwrap();
            for _ in 0..30 {
                let mut sample = || -> Terms<u64> {
                    (0..rng.u64(1..=p.min(200)))
                        .rev()
                        .map(|e| (e, rng.u64(1..p)))
                        .collect()
                };
                let (a, b) = (sample(), sample());
                assert_eq!(
                    collected(arithmetic.dense(&a, &b)),
                    collected(arithmetic.termwise(&a, &b))
                );
            }
        }
    }
}
