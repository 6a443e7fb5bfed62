//! Sparse polynomials modulo p and x^r − 1.
//!
//! The nonzero squares are the roots of x^r − 1, so these are exactly the functions on them.

use num_bigint::BigUint;

use crate::field::{Int, Pairs, Prime, Residues, Ring, with_field};

/// Evaluates `$body` with the terms of a polynomial and the field that they lie in.
macro_rules! with_terms {
    ($polynomial:expr, |$field:ident, $terms:ident| $body:expr) => {
        match $polynomial.pairs() {
            $crate::field::Pairs::Word($terms) => {
                let $field = &$crate::field::Residues::<u64>::new($polynomial.prime().value());
                $body
            }
            $crate::field::Pairs::Big($terms) => {
                let $field = &$crate::field::Residues::<num_bigint::BigUint>::new(
                    $polynomial.prime().value(),
                );
                $body
            }
        }
    };
}
pub(crate) use with_terms;

/// The most terms that we compute for `prime`. Past 256 bits it falls, to bound the memory.
pub(crate) fn term_limit(prime: &Prime) -> usize {
    Polynomial::MAX_TERMS / prime.value().bits().div_ceil(256) as usize
}

/// A polynomial over F_p, reduced modulo x^r − 1 and stored as its nonzero terms.
///
/// ```
/// use sqrtpoly::{BigUint, Polynomial, Prime};
///
/// let p = Prime::try_from(11)?;
/// let f = Polynomial::from_terms(&p, [(8u32, 12u32)]);
/// assert_eq!(f.to_string(), "x^3");
/// assert_eq!(f.eval(&5u32.into()), BigUint::from(4u32));
/// assert!(f.computes_square_roots()?);
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial {
    prime: Prime,
    /// Exponents and coefficients, highest exponent first.
    terms: Pairs,
}

impl Polynomial {
    /// The most terms in a polynomial that this crate computes or reads: 2^23. For a prime of more
    /// than 256 bits the limit is this divided by ⌈bits/256⌉.
    pub const MAX_TERMS: usize = 1 << 23;

    /// The sum of terms given as (exponent, coefficient), in any order and of any size.
    pub fn from_terms<E, C>(prime: &Prime, terms: impl IntoIterator<Item = (E, C)>) -> Self
    where
        E: Into<BigUint>,
        C: Into<BigUint>,
    {
        with_field!(prime, |field| {
            let exponents = Residues::new(prime.r());
            let reduce = |(e, c): (E, C)| (exponents.reduce(&e.into()), field.reduce(&c.into()));
            Self::from_residues(prime, field, terms.into_iter().map(reduce).collect())
        })
    }

    /// The sum of terms, in any order, with exponents below r and coefficients below p.
    pub(crate) fn from_residues<T: Int>(
        prime: &Prime,
        field: &Residues<T>,
        mut terms: Vec<(T, T)>,
    ) -> Self {
        collect_like_terms(field, &mut terms);
        Self {
            prime: prime.clone(),
            terms: T::pack(terms),
        }
    }

    pub(crate) fn pairs(&self) -> &Pairs {
        &self.terms
    }

    /// The prime p.
    pub fn prime(&self) -> &Prime {
        &self.prime
    }

    /// The degree, or `None` for the zero polynomial.
    pub fn degree(&self) -> Option<BigUint> {
        self.terms().next().map(|(exponent, _)| exponent)
    }

    /// The nonzero terms as (exponent, coefficient), highest exponent first.
    pub fn terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (BigUint, BigUint)> + DoubleEndedIterator + '_ {
        let count = match &self.terms {
            Pairs::Word(terms) => terms.len(),
            Pairs::Big(terms) => terms.len(),
        };
        (0..count).map(|i| match &self.terms {
            Pairs::Word(terms) => (terms[i].0.into(), terms[i].1.into()),
            Pairs::Big(terms) => terms[i].clone(),
        })
    }

    /// The value of this reduced polynomial at `a`. Reduction modulo x^r − 1 keeps the values at the
    /// nonzero squares only.
    pub fn eval(&self, a: &BigUint) -> BigUint {
        with_terms!(self, |field, terms| horner(field, terms, &field.reduce(a))
            .to_big())
    }
}

/// Sorts by falling exponent, adds like terms and drops zeros.
pub(super) fn collect_like_terms<T: Int>(field: &Residues<T>, terms: &mut Vec<(T, T)>) {
    terms.sort_by(|a, b| b.0.cmp(&a.0));
    terms.dedup_by(|later, kept| {
        let alike = later.0 == kept.0;
        if alike {
            kept.1 = field.add(&kept.1, &later.1);
        }
        alike
    });
    terms.retain(|(_, coefficient)| !coefficient.is_zero());
}

/// Horner's rule over the gaps between exponents. In a family they repeat, so powers are kept.
pub(super) fn horner<T: Int>(field: &Residues<T>, terms: &[(T, T)], x: &T) -> T {
    const KEPT_POWERS: usize = 64;
    let mut powers = std::collections::BTreeMap::new();
    let mut sum = T::zero();
    for (i, (exponent, coefficient)) in terms.iter().enumerate() {
        let next = terms.get(i + 1).map_or(T::zero(), |(next, _)| next.clone());
        if powers.len() > KEPT_POWERS {
            powers.clear();
        }
        let power = powers
            .entry(exponent.clone() - next)
            .or_insert_with_key(|gap| field.pow(x, gap));
        sum = field.mul(&field.add(&sum, coefficient), power);
    }
    sum
}
