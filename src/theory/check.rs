//! Whether f(a)² = a at every nonzero square, decided exactly in near-linear time.
//!
//! Let D be the greatest common divisor of r and of 2e − 1 over the exponents e of f. Then f(b²)/b
//! depends only on b^D, and changes sign with it. So d = r/D values settle all r squares, however
//! large p is, and one Fourier transform gives them. If they are all ±1 they are the signs of f,
//! and d is its alternating order.

use num_bigint::BigUint;

use super::{Family, SignVector};
use crate::field::scan::brief;
use crate::field::{Int, Residues, Ring, fourier};
use crate::poly::{Polynomial, term_limit, with_terms};
use crate::{Error, Result};

/// How many squares are tried one by one when the transform would be past the limit.
const SAMPLES: u64 = 64;

/// The exact answer to whether a polynomial computes square roots.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It does.
    #[non_exhaustive]
    Valid {
        /// The least family that holds it. The family's order is its alternating order.
        family: Family,
        /// Its signs in that family.
        signs: SignVector,
    },
    /// It does not.
    #[non_exhaustive]
    Invalid {
        /// A nonzero square a with f(a)² ≠ a.
        counterexample: BigUint,
    },
}

impl Polynomial {
    /// Decides, by evaluation, whether this polynomial computes square roots.
    ///
    /// The answer is never a guess. If the exponents fit no family within [`Self::MAX_TERMS`] signs
    /// and a sample of squares holds no counterexample, the result is [`Error::Limit`].
    ///
    /// ```
    /// use sqrtpoly::{Polynomial, Prime, Verdict};
    ///
    /// let f = Polynomial::from_terms(&Prime::try_from(13)?, [(5u32, 3u32), (2, 11)]);
    /// let Verdict::Valid { family, signs, .. } = f.check()? else { panic!() };
    /// assert!(family.is_tonelli_shanks());
    /// assert_eq!(family.full_signs(&signs)?.to_string(), "+--++-");
    /// # Ok::<(), sqrtpoly::Error>(())
    /// ```
    pub fn check(&self) -> Result<Verdict> {
        let family = with_terms!(self, |_field, terms| self.least_family(terms));
        let within_limit = family.sign_count().is_ok();
        // Plain evaluation refuses most wrong polynomials at once, and shares no code with the transform.
        if let Some(counterexample) = self.first_failure(if within_limit { 2 } else { SAMPLES }) {
            return Ok(Verdict::Invalid { counterexample });
        }
        if !within_limit {
            return Err(Error::Limit(format!(
                "only sampled: the polynomial is right at {SAMPLES} squares, but an exact check needs {} values and the limit is {}",
                brief(family.order()),
                term_limit(self.prime())
            )));
        }
        with_terms!(self, |field, terms| verdict(field, terms, family))
    }

    /// Whether [`Self::check`] finds the polynomial valid.
    pub fn computes_square_roots(&self) -> Result<bool> {
        Ok(matches!(self.check()?, Verdict::Valid { .. }))
    }

    fn least_family<T: Int>(&self, terms: &[(T, T)]) -> Family {
        let r = T::from_big(self.prime().r());
        // 2e − 1 is −1 for e = 0, and below p otherwise.
        let odd = |e: &T| {
            if e.is_zero() {
                T::one()
            } else {
                e.clone() + e.clone() - T::one()
            }
        };
        let step = terms
            .iter()
            .fold(T::from_big(self.prime().q()), |step, (e, _)| {
                let rest = odd(e).mod_floor(&step);
                if rest.is_zero() {
                    step
                } else {
                    step.gcd(&rest)
                }
            });
        Family::of_order(self.prime(), (r / step).to_big())
    }

    /// The first of the squares 1, 4, …, `count`² at which the polynomial fails.
    fn first_failure(&self, count: u64) -> Option<BigUint> {
        let p = self.prime().value();
        let count = self.prime().to_u64().map_or(count, |p| count.min(p / 2));
        (1..=count)
            .map(|b| BigUint::from(b * b) % p)
            .find(|a| self.eval(a).pow(2) % p != *a)
    }
}

/// Evaluates f(g^2n)/g^n for n < d, where η = g^D is the family's root.
fn verdict<T: Int>(field: &Residues<T>, terms: &[(T, T)], family: Family) -> Result<Verdict> {
    let (prime, d) = (family.prime(), family.sign_count()?);
    let base = T::from(prime.base_of_root(&(family.order() << 1u8))?);
    let step = T::from_big(family.step());
    let inverse_root = field.inv(&field.pow(&base, &step));

    let first = T::from_big(&(prime.r() - (family.step() >> 1u8)));
    let mut coefficients = vec![T::zero(); d];
    for (exponent, coefficient) in terms {
        let index = ((first.clone() - exponent.clone()) / step.clone()).rem_word(d as u64);
        coefficients[index as usize] = coefficient.clone();
    }
    let mut values = fourier::transform(
        field,
        coefficients,
        &field.mul(&inverse_root, &inverse_root),
    );
    fourier::scale(field, &mut values, T::one(), inverse_root);

    let minus_one = field.neg(&T::one());
    Ok(
        match values
            .iter()
            .position(|value| !value.is_one() && *value != minus_one)
        {
            Some(n) => Verdict::Invalid {
                counterexample: field.pow(&base, &T::from(2 * n as u64)).to_big(),
            },
            None => {
                let signs = SignVector::from_bools(values.iter().map(|value| !value.is_one()))?;
                Verdict::Valid { family, signs }
            }
        },
    )
}
