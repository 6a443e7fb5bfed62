//! The family of order d, for d | r with D = r/d odd: the sign vectors with ε_(n+d) = −ε_n.
//!
//! With η of order 2d, the polynomial of the first d signs is
//!
//! ```text
//! f = Σ_k H_k/d · x^(r − (kD − 1)/2),    H_k = Σ_(n<d) ε_n·η^(nk),    k = 1, 3, …, 2d − 1.
//! ```
//!
//! For D = 1 the exponent of k = 1 is r, which wraps to 0: it is the last term and not the first.

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::SignVector;
use crate::field::scan::brief;
use crate::field::{Divisors, Int, Prime, Residues, Ring, fourier, prime_factors, with_field};
use crate::poly::{Polynomial, term_limit};
use crate::{Error, Result};

/// The most families in a list, apart from the whole one.
const MAX_LISTED: usize = 4096;

/// The polynomials whose alternating order divides a given order d. Each is fixed by d signs.
///
/// The least family, d = 2^(s−1), is that of Tonelli and Shanks. The largest, d = r, holds every
/// polynomial that computes square roots.
///
/// ```
/// use sqrtpoly::{Family, Prime};
///
/// let family = Family::tonelli_shanks(&Prime::try_from(41)?);
/// let f = family.polynomial(&"++++".parse()?)?;
/// assert_eq!(f.to_string(), "26x^18 + 10x^13 + 11x^8 + 36x^3");
/// assert_eq!(family.degree_at_depth(1), Some(13u32.into()));
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Family {
    prime: Prime,
    order: BigUint,
    step: BigUint,
}

/// The families of a prime, as far as they can be found quickly.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FamilyList {
    /// By rising order. The first is Tonelli–Shanks and the last is the whole family.
    pub families: Vec<Family>,
    /// Composite factors of q that did not split. Orders that take part of one are left out.
    pub unfactored: Vec<BigUint>,
    /// Whether orders were left out after the least 4,096.
    pub truncated: bool,
}

impl Family {
    /// The family of `order`, which must divide r with an odd quotient.
    pub fn new(prime: &Prime, order: impl Into<BigUint>) -> Result<Self> {
        let order = order.into();
        if !order.is_zero() && prime.r().is_multiple_of(&order) && (prime.r() / &order).is_odd() {
            return Ok(Self::of_order(prime, order));
        }
        Err(Error::Input(format!(
            "no sign vector modulo {} has alternating order {}; the orders are {}",
            brief(prime),
            brief(&order),
            existing_orders(prime)
        )))
    }

    pub(super) fn of_order(prime: &Prime, order: BigUint) -> Self {
        Self {
            prime: prime.clone(),
            step: prime.r() / &order,
            order,
        }
    }

    /// The Tonelli–Shanks polynomials: order 2^(s−1).
    pub fn tonelli_shanks(prime: &Prime) -> Self {
        Self::of_order(prime, prime.r() / prime.q())
    }

    /// All polynomials that compute square roots: order r.
    pub fn whole(prime: &Prime) -> Self {
        Self::of_order(prime, prime.r().clone())
    }

    /// The families of `prime`, one for each divisor of q. Factoring gets a fixed amount of work.
    pub fn list(prime: &Prime) -> FamilyList {
        let Divisors {
            values,
            unfactored,
            truncated,
        } = Divisors::of(prime.q(), MAX_LISTED);
        let family = |divisor: BigUint| Self::of_order(prime, divisor << (prime.s() - 1));
        FamilyList {
            families: values.into_iter().map(family).collect(),
            unfactored,
            truncated,
        }
    }

    /// Every family of at most `max_order` signs, by rising order. This needs no factoring.
    pub(crate) fn up_to(prime: &Prime, max_order: u64) -> impl Iterator<Item = Self> {
        let twos = prime.s() - 1;
        (1..=max_order.checked_shr(twos).unwrap_or(0))
            .step_by(2)
            .filter(|&odd| prime.q().rem_word(odd) == 0)
            .map(move |odd| Self::of_order(prime, (odd << twos).into()))
    }

    /// The prime p.
    pub fn prime(&self) -> &Prime {
        &self.prime
    }

    /// The order d, which is the number of free signs.
    pub fn order(&self) -> &BigUint {
        &self.order
    }

    /// D = r/d, the distance between the exponents that occur.
    pub fn step(&self) -> &BigUint {
        &self.step
    }

    /// Whether this is the Tonelli–Shanks family.
    pub fn is_tonelli_shanks(&self) -> bool {
        self.step == *self.prime.q()
    }

    /// The root η of order 2d that the signs refer to: ζ^D for the least primitive root ζ.
    ///
    /// Above 2^64 it is n^D for the least n that gives order 2d, which for Tonelli–Shanks is the
    /// least non-residue. That fails if the odd part of d is past 2^64.
    pub fn root(&self) -> Result<BigUint> {
        self.prime.root_of_unity(&(&self.order << 1u8))
    }

    /// The degree when the first `depth` coefficients vanish and the next does not, or `None` if
    /// there is no next. The polynomial with all signs + has depth 0.
    pub fn degree_at_depth(&self, depth: u64) -> Option<BigUint> {
        (BigUint::from(depth) < self.order).then(|| self.top_degree() - &self.step * depth)
    }

    /// The largest degree in the family: r − (D − 1)/2, or r − 1 for D = 1.
    pub fn top_degree(&self) -> BigUint {
        self.prime.r() - (&self.step >> 1u8).max(BigUint::one())
    }

    /// The odd k whose half sums H_k give the coefficients, by falling degree: 1, 3, …, 2d − 1, or
    /// for D = 1 the same with 1 moved to the end.
    pub fn half_sum_exponents(&self) -> impl Iterator<Item = u64> + use<> {
        let d = self.order.to_u64().unwrap_or(u64::MAX).min(1 << 63);
        let wrap = u64::from(self.step.is_one());
        (0..d).map(move |depth| (depth + wrap) % d * 2 + 1)
    }

    /// The order as a length, if polynomials of that many terms are within the limit.
    pub(crate) fn sign_count(&self) -> Result<usize> {
        let limit = term_limit(&self.prime);
        self.order
            .to_usize()
            .filter(|&d| d <= limit)
            .ok_or_else(|| {
                let kind = if self.is_tonelli_shanks() {
                    "a Tonelli–Shanks polynomial"
                } else {
                    "such a polynomial"
                };
                Error::Limit(format!(
                    "{kind} modulo {} has {} terms; the limit is {}",
                    brief(&self.prime),
                    power_of_two_or_digits(&self.order),
                    power_of_two_or_digits(&limit.into())
                ))
            })
    }

    pub(crate) fn expect_length(&self, signs: &SignVector) -> Result<()> {
        if BigUint::from(signs.len()) == self.order {
            return Ok(());
        }
        let (needed, p) = (brief(&self.order), brief(&self.prime));
        Err(Error::Input(format!(
            "wrong number of signs for p = {p}: {} given, {needed} needed",
            signs.len()
        )))
    }

    /// The d signs that are all +.
    pub fn all_plus(&self) -> Result<SignVector> {
        SignVector::from_bools(vec![false; self.sign_count()?])
    }

    /// The polynomial of d signs, by one Fourier transform of length d.
    pub fn polynomial(&self, signs: &SignVector) -> Result<Polynomial> {
        self.sign_count()?;
        self.expect_length(signs)?;
        Ok(self.polynomial_with_root(&self.root()?, signs))
    }

    /// As [`Self::polynomial`], for callers that make many and have checked the length.
    pub(crate) fn polynomial_with_root(&self, root: &BigUint, signs: &SignVector) -> Polynomial {
        with_field!(self.prime, |field| {
            let coefficients = half_sums(field, root, signs);
            let exponents = Residues::new(self.prime.r());
            let first = exponents.reduce(&(self.prime.r() - (&self.step >> 1u8)));
            let step = exponents.reduce(&self.step);
            let falling = std::iter::successors(Some(first), |e| Some(exponents.sub(e, &step)));
            Polynomial::from_residues(&self.prime, field, falling.zip(coefficients).collect())
        })
    }

    /// All r signs of the polynomial of d signs. The limit on r is [`Polynomial::MAX_TERMS`].
    pub fn full_signs(&self, signs: &SignVector) -> Result<SignVector> {
        self.expect_length(signs)?;
        Ok(signs.window(0, Self::whole(&self.prime).sign_count()?))
    }

    /// How many vectors have alternating order exactly d: Σ μ(m)·2^(d/m) over the odd m | d.
    pub fn exact_order_count(&self) -> Result<BigUint> {
        let d = self.sign_count()?;
        let mut terms = vec![(d, true)];
        for l in prime_factors(d as u64).into_iter().filter(|&l| l != 2) {
            let divided: Vec<_> = terms
                .iter()
                .map(|&(e, added)| (e / l as usize, !added))
                .collect();
            terms.extend(divided);
        }
        let total = |side: bool| -> BigUint {
            terms
                .iter()
                .filter(|term| term.1 == side)
                .map(|term| BigUint::one() << term.0)
                .sum()
        };
        Ok(total(true) - total(false))
    }
}

/// H_k/d for k = 1, 3, …, 2d − 1, where d is the number of signs and `root` has order 2d.
pub(super) fn half_sums<T: Int>(field: &Residues<T>, root: &BigUint, signs: &SignVector) -> Vec<T> {
    let root = T::from_big(root);
    let scale = field.inv(&T::from(signs.len() as u64));
    let values = (signs
        .as_bools()
        .iter()
        .zip(field.geometric(scale, root.clone())))
    .map(|(&minus, power)| if minus { field.neg(&power) } else { power });
    fourier::transform(field, values.collect(), &field.mul(&root, &root))
}

fn power_of_two_or_digits(n: &BigUint) -> String {
    if n.count_ones() == 1 {
        format!("2^{}", n.bits() - 1)
    } else {
        brief(n)
    }
}

/// The first orders and the last, for a message.
fn existing_orders(prime: &Prime) -> String {
    const SHOWN: usize = 24;
    let (mut families, complete) = match prime.to_u64() {
        Some(_) => (Family::list(prime).families, true),
        None => (Family::up_to(prime, 1 << 16).collect(), false),
    };
    if families.is_empty() {
        families.push(Family::tonelli_shanks(prime));
    }
    let shown: Vec<_> = families
        .iter()
        .take(SHOWN)
        .map(|family| brief(&family.order))
        .collect();
    if complete && families.len() <= SHOWN {
        shown.join(", ")
    } else {
        format!(
            "the divisors d of (p - 1)/2 with an odd quotient: {}, …",
            shown.join(", ")
        )
    }
}
