//! Primality: exact below 2^64, and the Baillie–PSW test above.

use num_bigint::BigUint;
use num_prime::PrimalityUtils;
use num_prime::nt_funcs::is_prime64;
use num_traits::ToPrimitive;

use super::Int;

/// The odd primes below `bound`.
pub(super) fn odd_primes_below(bound: u64) -> impl Iterator<Item = u64> {
    (3..bound).step_by(2).filter(|&n| is_prime64(n))
}

/// A prime factor of `n` that is smaller than `n` and quick to find.
pub(super) fn small_factor(n: &BigUint) -> Option<u64> {
    let bound = n
        .to_u64()
        .map_or(1 << 10, |word| (word.isqrt() + 1).min(1 << 10));
    std::iter::once(2)
        .chain(odd_primes_below(bound))
        .find(|&l| n.rem_word(l) == 0 && *n > l.into())
}

pub(super) fn is_prime(n: &BigUint) -> bool {
    if let Some(word) = n.to_u64() {
        return is_prime64(word);
    }
    // Base 3 goes first so that one power refuses the composites people type: 2^n − 1 for a prime
    // n and every Fermat number pass base 2.
    small_factor(n).is_none()
        && n.is_sprp(3u8.into())
        && n.is_sprp(2u8.into())
        && n.is_slprp(None, None)
}
