//! The heuristic minimum of a family.
//!
//! A family has about 2^d/2d orbits, and each leading coefficient vanishes with chance 1/p. The
//! expected depth is the largest n that leaves half an orbit: n = ⌊(d − log₂ d)/log₂ p⌋. As d may have
//! thousands of bits, the logarithms are bracketed in fixed point until the floor is certain.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use super::{DegreeBounds, Family, FamilyList};
use crate::field::Prime;

/// What is proved and what is expected of the least degree, with no search.
///
/// ```
/// use sqrtpoly::{Prediction, Prime};
///
/// let prediction = Prediction::new(&Prime::try_from(41)?);
/// assert_eq!(prediction.minimum, 17u32.into());
/// assert_eq!(prediction.family_minima, [18u32.into(), 17u32.into()]);
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Prediction {
    /// The proved bounds.
    pub bounds: DegreeBounds,
    /// The families, and what was left out.
    pub list: FamilyList,
    /// The heuristic minimum of each family in the list.
    pub family_minima: Vec<BigUint>,
    /// The least of those. It is an expectation, not a bound.
    pub minimum: BigUint,
}

impl Prediction {
    /// The bounds and the heuristic for `prime`.
    pub fn new(prime: &Prime) -> Self {
        let list = Family::list(prime);
        let mut log_p = None;
        // The largest order goes first, so that its logarithm of p serves the others.
        let mut family_minima: Vec<_> = list
            .families
            .iter()
            .rev()
            .map(|family| minimum(family, &mut log_p))
            .collect();
        family_minima.reverse();
        let minimum = family_minima
            .iter()
            .min()
            .expect("the whole family is listed")
            .clone();
        Self {
            bounds: DegreeBounds::of_minimum(prime),
            list,
            family_minima,
            minimum,
        }
    }
}

impl Family {
    /// The least degree that the paper's heuristic expects in this family.
    pub fn heuristic_minimum(&self) -> BigUint {
        minimum(self, &mut None)
    }

    /// How many of `total` polynomials would have each degree if every coefficient vanished with
    /// chance 1/p: (degree, the nearest integer) from the top degree down, until that rounds to 0.
    pub(crate) fn expected_counts(
        &self,
        total: &BigUint,
    ) -> impl Iterator<Item = (BigUint, BigUint)> {
        let p = self.prime().value();
        let numerator = total * (p - 1u8);
        let powers = std::iter::successors(Some(p.clone()), move |power| Some(power * p));
        let counts = powers.map(move |power| (&numerator + (&power >> 1u8)) / power);
        let degrees = (0..).map_while(|depth| self.degree_at_depth(depth));
        degrees.zip(counts.take_while(|count| *count != BigUint::ZERO))
    }
}

fn minimum(family: &Family, log_p: &mut Option<Logarithm>) -> BigUint {
    let (p, d) = (family.prime().value(), family.order());
    let depth = floating_depth(p, d).unwrap_or_else(|| bracketed_depth(p, d, log_p));
    family.top_degree() - depth * family.step()
}

/// The depth in floating point, where rounding cannot change it.
fn floating_depth(p: &BigUint, d: &BigUint) -> Option<BigUint> {
    let (p, d) = (p.to_u64()? as f64, f64::from(d.to_u32()?));
    let quotient = (d - d.log2()) / p.log2();
    ((quotient - quotient.round()).abs() > 1e-3).then(|| (quotient as u64).into())
}

/// The quotient is never a whole number, since p^n·d ≠ 2^d, so some precision settles its floor.
fn bracketed_depth(p: &BigUint, d: &BigUint, log_p: &mut Option<Logarithm>) -> BigUint {
    let mut guard = 32;
    loop {
        let places = d.bits() + guard;
        let known = log_p.take().filter(|log| log.places >= places);
        let log_p = log_p.insert(known.unwrap_or_else(|| Logarithm::new(p, places)));
        let log_d = Logarithm::new(d, guard);
        let most = ((d << guard) - &log_d.scaled) << log_p.places;
        let least = &most - (BigUint::from(2u8) << log_p.places);
        let depth = most / (&log_p.scaled << guard);
        if depth == least / ((&log_p.scaled + 2u8) << guard) {
            return depth;
        }
        guard *= 2;
    }
}

/// `scaled` ≤ 2^`places`·log₂ x < `scaled` + 2.
struct Logarithm {
    scaled: BigUint,
    places: u64,
}

impl Logarithm {
    /// Squaring the mantissa doubles its logarithm, and so shows the next bit. Truncation at step i
    /// costs 2^−i of a unit in the last place kept, which the extra places absorb.
    fn new(x: &BigUint, places: u64) -> Self {
        let (kept, whole) = (places + 8, x.bits() - 1);
        let mut mantissa = (x << kept) >> whole;
        let mut scaled = BigUint::from(whole) << places;
        for place in (0..places).rev() {
            mantissa = (&mantissa * &mantissa) >> kept;
            if mantissa.bits() > kept + 1 {
                mantissa >>= 1u8;
                scaled |= BigUint::one() << place;
            }
        }
        Self { scaled, places }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_depths_follow_the_definition() {
        for p in [3u64, 5, 17, 41, 257, 65537, u64::MAX - 58].map(BigUint::from) {
            for d in 1..600u32 {
                let fits = |n: &u32| p.pow(*n) * d <= BigUint::one() << d;
                let depth = BigUint::from((0..).take_while(fits).last().unwrap());
                assert_eq!(bracketed_depth(&p, &d.into(), &mut None), depth);
                assert!(floating_depth(&p, &d.into()).is_none_or(|fast| fast == depth));
            }
        }
    }
}
