//! A polynomial as it was written: a function on all of F_p, so reduced only modulo x^p − x.
//!
//! Modulo x^r − 1 it would keep its values at the nonzero squares, but not at 0 or a non-residue.

// Only the command evaluates a polynomial before it is reduced.
#![cfg_attr(not(feature = "cli"), allow(dead_code))]

use num_bigint::BigUint;

use super::Polynomial;
use super::polynomial::{horner, with_terms};
use crate::field::{Int, Pairs, Prime, Residues};

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(super) prime: Prime,
    /// Nonzero terms with exponents below p, highest first.
    pub(super) terms: Pairs,
    /// Whether a negative power of x was written.
    pub(super) has_pole: bool,
}

impl Function {
    fn prime(&self) -> &Prime {
        &self.prime
    }

    fn pairs(&self) -> &Pairs {
        &self.terms
    }

    /// The value at `a`, which a negative power does not have at 0.
    pub(crate) fn eval(&self, a: &BigUint) -> Option<BigUint> {
        let a = a % self.prime.value();
        (!self.has_pole || a != BigUint::ZERO).then(|| {
            with_terms!(self, |field, terms| horner(field, terms, &field.reduce(&a))
                .to_big())
        })
    }

    /// The remainder modulo x^r − 1.
    pub(crate) fn reduce(self) -> Polynomial {
        fn fold<T: Int>(prime: &Prime, mut terms: Vec<(T, T)>) -> Polynomial {
            let r = T::from_big(prime.r());
            for (exponent, _) in terms.iter_mut().take_while(|term| term.0 >= r) {
                *exponent = exponent.mod_floor(&r);
            }
            Polynomial::from_residues(prime, &Residues::new(prime.value()), terms)
        }
        match self.terms {
            Pairs::Word(terms) => fold(&self.prime, terms),
            Pairs::Big(terms) => fold(&self.prime, terms),
        }
    }
}
