//! The divisors of an odd number, as far as it factors within a fixed amount of work.

use num_bigint::BigUint;
use num_integer::Integer;
use num_prime::factor::pollard_rho;
use num_prime::nt_funcs::factorize64;
use num_traits::{One, ToPrimitive};

use super::Int;
use super::primality::{is_prime, odd_primes_below};

const TRIAL_BOUND: u64 = 1 << 16;

/// Steps of Pollard's rho on a number of up to 256 bits; larger numbers get fewer.
const RHO_STEPS: u64 = 1 << 17;

/// Divisors in rising order. The number itself is always the last.
pub(crate) struct Divisors {
    pub(crate) values: Vec<BigUint>,
    /// Composite factors that did not split, and were treated as primes.
    pub(crate) unfactored: Vec<BigUint>,
    /// Whether divisors were dropped between the least ones and the number itself.
    pub(crate) truncated: bool,
}

impl Divisors {
    /// The least `limit` divisors of the odd number `n`, and `n`.
    pub(crate) fn of(n: &BigUint, limit: usize) -> Self {
        let (primes, unfactored) = factor(n);
        let mut values = vec![BigUint::one()];
        let mut truncated = false;
        for factor in primes.iter().chain(&unfactored) {
            let multiples: Vec<_> = values.iter().map(|divisor| divisor * factor).collect();
            values.extend(multiples);
            values.sort();
            values.dedup();
            truncated |= values.len() > limit;
            values.truncate(limit);
        }
        if truncated {
            values.push(n.clone());
        }
        Self {
            values,
            unfactored,
            truncated,
        }
    }
}

/// Prime factors with repetition, and the composite factors that are left.
fn factor(n: &BigUint) -> (Vec<BigUint>, Vec<BigUint>) {
    let (mut primes, mut composites) = (Vec::new(), Vec::new());
    let mut rest = n.clone();
    if rest.bits() > 64 {
        for l in odd_primes_below(TRIAL_BOUND) {
            while rest.rem_word(l) == 0 {
                rest /= l;
                primes.push(l.into());
            }
        }
    }
    let mut pending = vec![rest];
    while let Some(m) = pending.pop() {
        if m.is_one() {
            continue;
        } else if let Some(word) = m.to_u64() {
            for (l, times) in factorize64(word) {
                primes.extend(std::iter::repeat_n(BigUint::from(l), times));
            }
        } else if is_prime(&m) {
            primes.push(m);
        } else if let Some(divisor) = split(&m) {
            pending.extend([m / &divisor, divisor]);
        } else {
            composites.push(m);
        }
    }
    (primes, composites)
}

fn split(n: &BigUint) -> Option<BigUint> {
    let steps = RHO_STEPS / n.bits().div_ceil(256).pow(2);
    let (divisor, _) = pollard_rho(n, 2u8.into(), 1u8.into(), steps as usize);
    divisor.filter(|divisor| !divisor.is_one() && divisor != n && n.is_multiple_of(divisor))
}

/// The distinct prime factors of a positive word.
pub(crate) fn prime_factors(n: u64) -> Vec<u64> {
    if n == 1 {
        Vec::new()
    } else {
        factorize64(n).into_keys().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn divisors_are_those_found_by_trial() {
        for n in (1u32..700).step_by(2) {
            let all: Vec<BigUint> = (1..=n).filter(|d| n % d == 0).map(BigUint::from).collect();
            assert_eq!(Divisors::of(&n.into(), 100).values, all);
            let few = Divisors::of(&n.into(), 4);
            assert_eq!(few.truncated, all.len() > 4);
            assert_eq!(few.values.last(), all.last());
            assert!(few.values.iter().zip(&all).take(4).all(|(a, b)| a == b));
        }
    }

    #[test]
    fn a_hard_factor_is_reported() {
        let hard = ((BigUint::one() << 89) - 1u8) * ((BigUint::one() << 107) - 1u8);
        let divisors = Divisors::of(&(&hard * 3u8 * 1_000_003u32), 100);
        assert_eq!(divisors.values.len(), 8);
        assert_eq!(divisors.unfactored, [hard]);
    }
}
