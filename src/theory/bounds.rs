//! Proved bounds on degrees.
//!
//! If f computes square roots on a coset of M squares, then x^M − α divides f² − x. For M odd that
//! gives deg f ≥ (M + 1)/2. For M even the argument of Kedlaya and Kopparty gives deg f ≥ 2M/3. The
//! first needs f not to be constant and the second needs M > 2, so M = 1 and M = 2 stand apart.

use num_bigint::BigUint;
use num_integer::Integer;

use super::Family;
use crate::field::Prime;

/// Proved bounds on a degree, both inclusive.
///
/// ```
/// use sqrtpoly::{DegreeBounds, Prime};
///
/// let bounds = DegreeBounds::of_minimum(&Prime::try_from(41)?);
/// assert_eq!((bounds.lower, bounds.upper), (14u32.into(), 18u32.into()));
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct DegreeBounds {
    /// The degree is at least this.
    pub lower: BigUint,
    /// The degree is at most this.
    pub upper: BigUint,
}

impl DegreeBounds {
    /// Bounds on the least degree that computes square roots modulo `prime`, with no search.
    ///
    /// The lower bound is (p + 1)/4 for p ≡ 3 mod 4 and ⌈(p − 1)/3⌉ for p ≡ 1 mod 4, but 0 for p = 3
    /// and 1 for p = 5. The upper bound is the degree of the Tonelli–Shanks polynomial with all
    /// signs +.
    pub fn of_minimum(prime: &Prime) -> Self {
        Self {
            upper: Family::tonelli_shanks(prime).top_degree(),
            ..Self::on_coset(prime.r())
        }
    }

    /// Bounds on every reduced polynomial that computes square roots on a coset of `size` squares.
    pub(super) fn on_coset(size: &BigUint) -> Self {
        let upper = size - 1u8;
        let lower = if size.is_odd() {
            (size + 1u8) >> 1u8
        } else {
            (size * 2u8 + 2u8) / 3u8
        };
        Self {
            lower: lower.min(upper.clone()),
            upper,
        }
    }
}
