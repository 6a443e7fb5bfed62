//! An odd prime p, with p − 1 = 2^s·q for an odd q, and r = (p − 1)/2.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use num_modular::ModularSymbols;
use num_traits::{One, ToPrimitive};

use super::factor::prime_factors;
use super::primality::{is_prime, small_factor};
use super::scan::brief;
use super::{Fp, Int, read_integer};
use crate::{Error, Result};

/// An odd prime of at most [`Prime::MAX_BITS`] bits. Cloning is cheap.
///
/// Below 2^64 primality is proved. Above, the number has passed the Baillie–PSW test, which no
/// known composite does.
///
/// ```
/// use sqrtpoly::Prime;
///
/// let p: Prime = "2^5 + 9".parse()?;
/// assert_eq!((p.to_u64(), p.s(), p.primitive_root()), (Some(41), 3, Some(6)));
/// assert!(Prime::try_from(561).is_err());
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone)]
pub struct Prime(Arc<Parts>);

struct Parts {
    p: BigUint,
    r: BigUint,
    q: BigUint,
    s: u32,
    generator: OnceLock<u64>,
}

impl Prime {
    /// The size of the largest prime accepted.
    pub const MAX_BITS: u64 = 10_000;

    /// Checks that `value` is an odd prime within the limit.
    pub fn new(value: BigUint) -> Result<Self> {
        let value = screen(value.into())?;
        if is_prime(&value) {
            Ok(Self::trusted(value))
        } else {
            Err(Error::Input(format!("{} is not prime", brief(&value))))
        }
    }

    /// Wraps a number that is known to be an odd prime.
    pub(super) fn trusted(p: BigUint) -> Self {
        let r = &p >> 1u8;
        let twos = r.trailing_zeros().expect("r is positive") as u32;
        Self(Arc::new(Parts {
            q: &r >> twos,
            s: twos + 1,
            p,
            r,
            generator: OnceLock::new(),
        }))
    }

    /// The number p.
    pub fn value(&self) -> &BigUint {
        &self.0.p
    }

    /// The number p, if it is below 2^64.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.p.to_u64()
    }

    /// r = (p − 1)/2, the number of nonzero squares.
    pub fn r(&self) -> &BigUint {
        &self.0.r
    }

    /// The exponent s in p − 1 = 2^s·q.
    pub fn s(&self) -> u32 {
        self.0.s
    }

    /// The odd part q of p − 1.
    pub fn q(&self) -> &BigUint {
        &self.0.q
    }

    /// The least primitive root ζ, if p is below 2^64. Above that, p − 1 may not factor.
    pub fn primitive_root(&self) -> Option<u64> {
        self.to_u64().map(|_| self.generator())
    }

    /// Whether `a` is the square of a unit modulo p.
    pub fn is_nonzero_square(&self, a: &BigUint) -> bool {
        (a % self.value()).jacobi(self.value()) == 1
    }

    /// The least primitive root below 2^64, and the least non-residue above.
    pub(crate) fn generator(&self) -> u64 {
        *self.0.generator.get_or_init(|| {
            let found = match self.to_u64() {
                Some(p) => {
                    let (field, factors) = (Fp::new(p), prime_factors(p - 1));
                    (2..p).find(|&g| factors.iter().all(|l| field.pow(g, (p - 1) / l) != 1))
                }
                None => (2..u64::MAX).find(|&n| !self.is_nonzero_square(&n.into())),
            };
            found.expect("the group of units is cyclic")
        })
    }

    /// The g for which g^((p − 1)/`order`) is our root of that order, a divisor of p − 1: the least
    /// primitive root below 2^64, and above it the least g that gives the full order.
    pub(crate) fn base_of_root(&self, order: &BigUint) -> Result<u64> {
        if self.to_u64().is_some() {
            return Ok(self.generator());
        }
        let twos = order.trailing_zeros().unwrap_or(0);
        let odd = (order >> twos).to_u64().ok_or_else(|| {
            Error::Limit(format!(
                "a root of order {} needs a factorisation past 2^64",
                brief(order)
            ))
        })?;
        let cofactors: Vec<_> = prime_factors(odd)
            .into_iter()
            .map(|l| (self.value() - 1u8) / l)
            .collect();
        let has_full_order = |g: BigUint| {
            (twos == 0 || !self.is_nonzero_square(&g))
                && cofactors
                    .iter()
                    .all(|e| !g.pow_mod(e, self.value()).is_one())
        };
        Ok((2..u64::MAX)
            .find(|&g| has_full_order(g.into()))
            .expect("the group of units is cyclic"))
    }

    /// Our root of unity of an order that divides p − 1.
    pub(crate) fn root_of_unity(&self, order: &BigUint) -> Result<BigUint> {
        let base = BigUint::from(self.base_of_root(order)?);
        Ok(base.pow_mod(&((self.value() - 1u8) / order), self.value()))
    }
}

/// Refuses every value that can be refused without a primality test.
pub(super) fn screen(value: BigInt) -> Result<BigUint> {
    let refuse = |cause: &str| Err(Error::Input(format!("{} {cause}", brief(&value))));
    let Some(n) = value.to_biguint() else {
        return refuse("is negative; an odd prime is needed");
    };
    if n.bits() > Prime::MAX_BITS {
        return Err(Error::Limit(format!(
            "the number has {} bits; the limit for a prime is {} bits",
            n.bits(),
            Prime::MAX_BITS
        )));
    }
    match (n.to_u8(), small_factor(&n)) {
        (Some(0 | 1), _) => refuse("is not prime; the least odd prime is 3"),
        (Some(2), _) => refuse("is even; an odd prime is needed"),
        (_, Some(factor)) => refuse(&format!("is not prime: it is divisible by {factor}")),
        _ => Ok(n),
    }
}

impl TryFrom<u64> for Prime {
    type Error = Error;

    fn try_from(value: u64) -> Result<Self> {
        Self::new(value.into())
    }
}

/// Reads a number or an expression such as `2^255-19`, `2**61-1` or `0x101`.
impl FromStr for Prime {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::new(screen(read_integer(text)?)?)
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self.value(), f)
    }
}

impl fmt::Debug for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Prime({self})")
    }
}

impl PartialEq for Prime {
    fn eq(&self, other: &Self) -> bool {
        self.value() == other.value()
    }
}

impl Eq for Prime {}

impl Hash for Prime {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().hash(state);
    }
}
