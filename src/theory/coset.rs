//! Cosets ζ^2i·μ_M of the squares, which are the roots of x^M − α for α = ζ^2iM.
//!
//! A coset of size 2M splits into those of x^M − α and x^M + α. By the Chinese remainder theorem a
//! polynomial on it is a pair of polynomials on the halves:
//!
//! ```text
//! f = low + x^M·high  ↦  (f₀, f₁) = (low + α·high, low − α·high).
//! ```

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::family::half_sums;
use super::{DegreeBounds, Family, SignVector};
use crate::field::scan::brief;
use crate::field::{Int, Prime, Residues, Ring, with_field};
use crate::poly::{Polynomial, with_terms};
use crate::{Error, Result};

/// A coset ζ^2i·μ_M of the subgroup of M squares, where ζ is the least primitive root.
///
/// The paper's S_i^k is the coset of size 2^k·q and index i, and its S_i is S_i^0. Above 2^64, ζ is
/// the least non-residue; it reaches every S_i^k, but perhaps not every coset of other sizes.
///
/// ```
/// use sqrtpoly::{Coset, Polynomial, Prime};
///
/// let p = Prime::try_from(41)?;
/// let f = Polynomial::parse(&p, "26x^18 + 10x^13 + 11x^8 + 36x^3")?;
/// let squares = Coset::whole(&p);
/// let [left, right] = squares.halves().expect("20 is even");
/// let (f0, f1) = (left.restrict(&f)?, right.restrict(&f)?);
/// assert_eq!(f0.to_string(), "37x^8 + 5x^3");
/// assert_eq!(squares.glue(&f0, &f1)?, f);
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Coset {
    prime: Prime,
    size: BigUint,
    index: BigUint,
    /// ζ to the odd part of the size. Halving keeps it, so a tree takes one long power in all.
    base: BigUint,
}

impl Coset {
    /// The coset of `size` squares that holds ζ^(2·`index`). The size must divide r and the index
    /// be below r/`size`. Index 0 is the subgroup.
    pub fn new(prime: &Prime, size: impl Into<BigUint>, index: impl Into<BigUint>) -> Result<Self> {
        let (size, index) = (size.into(), index.into());
        if size.is_zero() || !prime.r().is_multiple_of(&size) {
            return Err(Error::Input(format!(
                "the size {} does not divide r = {}",
                brief(&size),
                brief(prime.r())
            )));
        }
        let count = prime.r() / &size;
        if index >= count {
            return Err(Error::Input(format!(
                "the index {} is not below {}",
                brief(&index),
                brief(&count)
            )));
        }
        let odd = &size >> size.trailing_zeros().unwrap_or(0);
        let base = BigUint::from(prime.generator()).pow_mod(&odd, prime.value());
        Ok(Self {
            prime: prime.clone(),
            size,
            index,
            base,
        })
    }

    /// All the nonzero squares.
    pub fn whole(prime: &Prime) -> Self {
        Self::new(prime, prime.r().clone(), 0u8).expect("r divides r")
    }

    /// The number M of elements.
    pub fn size(&self) -> &BigUint {
        &self.size
    }

    /// The index i.
    pub fn index(&self) -> &BigUint {
        &self.index
    }

    /// The k in M = 2^k·(odd): the height above the leaves of the tree.
    pub fn level(&self) -> u32 {
        self.size.trailing_zeros().unwrap_or(0) as u32
    }

    /// The α for which the elements are the roots of x^M − α.
    pub fn constant(&self) -> BigUint {
        self.base
            .pow_mod(&(&self.index << (self.level() + 1)), self.prime.value())
    }

    /// Whether `a` lies in the coset.
    pub fn contains(&self, a: &BigUint) -> bool {
        a.modpow(&self.size, self.prime.value()) == self.constant()
    }

    /// Proved bounds on the degree of any polynomial that computes square roots on the coset and is
    /// reduced on it.
    pub fn degree_bounds(&self) -> DegreeBounds {
        DegreeBounds::on_coset(&self.size)
    }

    /// The two cosets of half the size, if the size is even. Their constants are opposite.
    pub fn halves(&self) -> Option<[Self; 2]> {
        let half = |index| Self {
            size: &self.size >> 1u8,
            index,
            ..self.clone()
        };
        let indices = || {
            [
                self.index.clone(),
                &self.index + self.prime.r() / &self.size,
            ]
        };
        self.size.is_even().then(|| indices().map(half))
    }

    /// ζ^i, the chosen square root of the coset's first element.
    fn offset(&self) -> BigUint {
        BigUint::from(self.prime.generator()).pow_mod(&self.index, self.prime.value())
    }

    /// The polynomial of degree below M with f(ζ^2i·ω^2n) = ε_n·ζ^i·ω^n, by Fourier inversion.
    /// Here ω is the root of order 2M, chosen as in [`Family::root`].
    pub fn polynomial(&self, signs: &SignVector) -> Result<Polynomial> {
        let subgroup = Family::of_order(&self.prime, self.size.clone());
        subgroup.expect_length(signs)?;
        let m = subgroup.sign_count()? as u64;
        let root = subgroup.root()?;
        let on_subgroup = with_field!(self.prime, |field| {
            // H_(2j+1) is the coefficient of x^−j.
            let exponents = (0..m).map(|j| field.reduce_word((m - j) % m));
            Polynomial::from_residues(
                &self.prime,
                field,
                exponents.zip(half_sums(field, &root, signs)).collect(),
            )
        });
        Ok(on_subgroup.twist(&self.offset()))
    }

    /// For an odd size, ζ^−iM·x^((M+1)/2), reduced on the coset. It has the least degree there, and
    /// on S_i it is the piece from which Tonelli–Shanks polynomials are glued.
    pub fn monomial(&self) -> Option<Polynomial> {
        self.size.is_odd().then(|| {
            let exponent = ((&self.size + 1u8) >> 1u8) % &self.size;
            Polynomial::from_terms(&self.prime, [(exponent, 1u8)]).twist(&self.offset())
        })
    }

    /// Carries `f` to another coset of the same size, as u·f(x/u²) for u = ζ^(j−i). This is a
    /// bijection between the polynomials that compute square roots on the two.
    pub fn carry(&self, f: &Polynomial, to: &Self) -> Result<Polynomial> {
        if (&self.prime, &self.size) != (&to.prime, &to.size) {
            return Err(Error::Input(
                "the two cosets differ in their prime or their size".into(),
            ));
        }
        let field = Residues::<BigUint>::new(self.prime.value());
        Ok(self
            .restrict(f)?
            .twist(&field.mul(&to.offset(), &field.inv(&self.offset()))))
    }

    /// The remainder of `f` modulo x^M − α, which has the same values on the coset.
    pub fn restrict(&self, f: &Polynomial) -> Result<Polynomial> {
        if *f.prime() != self.prime {
            return Err(Error::Input(
                "the polynomial and the coset have different primes".into(),
            ));
        }
        Ok(with_terms!(f, |field, terms| self.remainder(field, terms)))
    }

    fn remainder<T: Int>(&self, field: &Residues<T>, terms: &[(T, T)]) -> Polynomial {
        let (size, constant) = (T::from_big(&self.size), T::from_big(&self.constant()));
        let reduce = |(exponent, coefficient): &(T, T)| {
            let (wraps, rest) = exponent.div_rem(&size);
            (rest, field.mul(coefficient, &field.pow(&constant, &wraps)))
        };
        Polynomial::from_residues(&self.prime, field, terms.iter().map(reduce).collect())
    }

    /// The polynomial on this coset that is `f0` on its first half and `f1` on its second.
    pub fn glue(&self, f0: &Polynomial, f1: &Polynomial) -> Result<Polynomial> {
        let odd = || {
            Error::Input(format!(
                "a coset of the odd size {} has no halves",
                brief(&self.size)
            ))
        };
        let [first, second] = self.halves().ok_or_else(odd)?;
        let field = Residues::<BigUint>::new(self.prime.value());
        let half = field.inv(&BigUint::from(2u8));
        let mut terms = Vec::new();
        for (coset, f) in [(first, f0), (second, f1)] {
            // (1 + x^M/α)/2 is 1 on this half and 0 on the other.
            let upper = field.mul(&half, &field.inv(&coset.constant()));
            for (exponent, coefficient) in coset.restrict(f)?.terms() {
                terms.push((&exponent + &coset.size, &coefficient * &upper));
                terms.push((exponent, coefficient * &half));
            }
        }
        Ok(Polynomial::from_terms(&self.prime, terms))
    }
}

impl Polynomial {
    /// f(ζ²x)/ζ, the polynomial of the flip shift of this one's signs. It has the same degree.
    /// Above 2^64, ζ is the least non-residue, so this is the flip shift of Tonelli–Shanks signs.
    #[must_use]
    pub fn flip_shift(&self) -> Self {
        let field = Residues::<BigUint>::new(self.prime().value());
        self.twist(&field.inv(&self.prime().generator().into()))
    }

    /// u·f(x/u²), for a unit u.
    fn twist(&self, unit: &BigUint) -> Self {
        fn twisted<T: Int>(field: &Residues<T>, terms: &[(T, T)], unit: T) -> Vec<(T, T)> {
            let ratio = field.inv(&field.mul(&unit, &unit));
            let (mut exponent, mut factor) = (T::zero(), unit);
            let (mut gap, mut step) = (T::zero(), T::one());
            let next = |(e, c): &(T, T)| {
                let new_gap = e.clone() - std::mem::replace(&mut exponent, e.clone());
                if new_gap != gap {
                    (step, gap) = (field.pow(&ratio, &new_gap), new_gap);
                }
                factor = field.mul(&factor, &step);
                (e.clone(), field.mul(c, &factor))
            };
            terms.iter().rev().map(next).collect()
        }
        if unit.is_one() {
            return self.clone();
        }
        with_terms!(self, |field, terms| Self::from_residues(
            self.prime(),
            field,
            twisted(field, terms, field.reduce(unit))
        ))
    }
}
