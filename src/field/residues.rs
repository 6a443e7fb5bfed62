//! Arithmetic modulo m, written once for machine words and for big integers.
//!
//! A prime below 2^64 always works in `u64` and a larger one in `BigUint`. Exponents are below
//! r < p, so they share the type of the coefficients.

use std::fmt::{Debug, Display};

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// The operations that a Fourier transform needs.
pub(crate) trait Ring {
    type Element: Clone;

    fn one(&self) -> Self::Element;
    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
    fn mul(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;
}

/// Pairs of integers in the type that their prime works in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pairs {
    Word(Vec<(u64, u64)>),
    Big(Vec<(BigUint, BigUint)>),
}

/// A type that holds residues. The arguments of a modular operation lie in `0..m`.
pub(crate) trait Int: Integer + Clone + Debug + Display + From<u64> + ToPrimitive {
    /// Converts a value that is known to fit.
    fn from_big(value: &BigUint) -> Self;
    fn to_big(&self) -> BigUint;
    fn pack(pairs: Vec<(Self, Self)>) -> Pairs;
    fn bit_length(&self) -> u64;
    fn rem_word(&self, m: u64) -> u64;
    fn add_mod(&self, other: &Self, m: &Self) -> Self;
    fn sub_mod(&self, other: &Self, m: &Self) -> Self;
    fn mul_mod(&self, other: &Self, m: &Self) -> Self;
    fn pow_mod(&self, exponent: &Self, m: &Self) -> Self;
}

impl Int for u64 {
    fn from_big(value: &BigUint) -> Self {
        value.to_u64().expect("a residue of a word prime is a word")
    }

    fn to_big(&self) -> BigUint {
        BigUint::from(*self)
    }

    fn pack(pairs: Vec<(Self, Self)>) -> Pairs {
        Pairs::Word(pairs)
    }

    fn bit_length(&self) -> u64 {
        u64::from(Self::BITS - self.leading_zeros())
    }

    fn rem_word(&self, m: u64) -> u64 {
        self % m
    }

    #[inline]
    fn add_mod(&self, other: &Self, m: &Self) -> Self {
        self.sub_mod(&(m - other), m)
    }

    #[inline]
    fn sub_mod(&self, other: &Self, m: &Self) -> Self {
        let (difference, borrow) = self.overflowing_sub(*other);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, *m, 0))
    }

    #[inline]
    fn mul_mod(&self, other: &Self, m: &Self) -> Self {
        super::Fp::new(*m).mul(*self, *other)
    }

    fn pow_mod(&self, exponent: &Self, m: &Self) -> Self {
        super::Fp::new(*m).pow(*self, *exponent)
    }
}

impl Int for BigUint {
    fn from_big(value: &BigUint) -> Self {
        value.clone()
    }

    fn to_big(&self) -> BigUint {
        self.clone()
    }

    fn pack(pairs: Vec<(Self, Self)>) -> Pairs {
        Pairs::Big(pairs)
    }

    fn bit_length(&self) -> u64 {
        self.bits()
    }

    fn rem_word(&self, m: u64) -> u64 {
        u64::from_big(&(self % m))
    }

    fn add_mod(&self, other: &Self, m: &Self) -> Self {
        let sum = self + other;
        if sum >= *m { sum - m } else { sum }
    }

    fn sub_mod(&self, other: &Self, m: &Self) -> Self {
        if self >= other {
            self - other
        } else {
            m - other + self
        }
    }

    fn mul_mod(&self, other: &Self, m: &Self) -> Self {
        self * other % m
    }

    fn pow_mod(&self, exponent: &Self, m: &Self) -> Self {
        // `modpow` rounds an exponent up to whole words, which is wasteful for the common small ones.
        if exponent.bits() > 48 {
            return self.modpow(exponent, m);
        }
        (0..exponent.bits())
            .rev()
            .fold(Self::from(1u8), |power, bit| {
                let square = power.mul_mod(&power, m);
                if exponent.bit(bit) {
                    square.mul_mod(self, m)
                } else {
                    square
                }
            })
    }
}

/// The integers modulo `modulus`.
#[derive(Clone, Debug)]
pub(crate) struct Residues<T> {
    pub(crate) modulus: T,
}

impl<T: Int> Residues<T> {
    pub(crate) fn new(modulus: &BigUint) -> Self {
        Self {
            modulus: T::from_big(modulus),
        }
    }

    /// The residue of an integer of any size.
    pub(crate) fn reduce(&self, value: &BigUint) -> T {
        match value.to_u64() {
            Some(word) => self.reduce_word(word),
            None => T::from_big(&(value % self.modulus.to_big())),
        }
    }

    pub(crate) fn reduce_word(&self, value: u64) -> T {
        T::from(value).mod_floor(&self.modulus)
    }

    pub(crate) fn neg(&self, a: &T) -> T {
        self.sub(&T::zero(), a)
    }

    pub(crate) fn pow(&self, base: &T, exponent: &T) -> T {
        base.pow_mod(exponent, &self.modulus)
    }

    /// The inverse of a unit.
    pub(crate) fn inv(&self, a: &T) -> T {
        let inverse = a.to_big().modinv(&self.modulus.to_big());
        T::from_big(&inverse.expect("only units are inverted"))
    }

    /// The endless sequence `first`, `first`·`ratio`, `first`·`ratio`², …
    pub(crate) fn geometric(&self, first: T, ratio: T) -> impl Iterator<Item = T> {
        std::iter::successors(Some(first), move |term| Some(self.mul(term, &ratio)))
    }
}

impl<T: Int> Ring for Residues<T> {
    type Element = T;

    fn one(&self) -> T {
        T::one()
    }

    #[inline]
    fn add(&self, a: &T, b: &T) -> T {
        a.add_mod(b, &self.modulus)
    }

    #[inline]
    fn sub(&self, a: &T, b: &T) -> T {
        a.sub_mod(b, &self.modulus)
    }

    #[inline]
    fn mul(&self, a: &T, b: &T) -> T {
        a.mul_mod(b, &self.modulus)
    }
}

/// Evaluates `$body` with `$field` bound to the [`Residues`] that `$prime` works in.
macro_rules! with_field {
    ($prime:expr, |$field:ident| $body:expr) => {
        if let Some(modulus) = $prime.to_u64() {
            let $field = &$crate::field::Residues { modulus };
            $body
        } else {
            let $field = &$crate::field::Residues::<num_bigint::BigUint>::new($prime.value());
            $body
        }
    };
}
pub(crate) use with_field;
