//! How many sign vectors have vanishing half sums.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::plan::{Plan, Task};
use super::{Answer, Question};
use crate::engine::Characters;
use crate::run::Tally;
use crate::{Options, Prime, Result};

/// The number of ε ∈ {±1}^d with Σ ε_n·η^(nk) = 0 for each of some odd k, where η has order 2d.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct HalfSumCount {
    /// The prime p.
    pub prime: Prime,
    /// The number d of signs.
    pub length: usize,
    /// The distinct exponents modulo 2d, in rising order.
    pub exponents: Vec<u64>,
    /// The number of vectors.
    pub count: BigUint,
    /// The engine: `theorem`, `characters`, `groups` or `join`.
    pub method: &'static str,
}

/// Counts the vectors of `length` signs, by default r, whose half sums vanish at all of `exponents`.
/// The exponents are odd and may be negative, and the length divides r.
///
/// ```
/// use sqrtpoly::{Options, Prime};
///
/// let sums = sqrtpoly::half_sum_count(&Prime::try_from(37)?, [3], None, &Options::new())?;
/// assert_eq!(sums.count, 7168u32.into());
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
pub fn half_sum_count(
    prime: &Prime,
    exponents: impl IntoIterator<Item: Into<BigInt>>,
    length: Option<BigUint>,
    options: &Options,
) -> Result<HalfSumCount> {
    let Answer::HalfSums(count) = Question::half_sums(prime, exponents, length)?.answer(options)?
    else {
        unreachable!("an answer fits its question")
    };
    Ok(count)
}

/// Whether there is one sum, in which each pair ±a of units has one sign.
pub(super) fn formula_applies(prime: &Prime, length: usize, exponents: &[u64]) -> bool {
    *prime.r() == length.into() && matches!(exponents, [k] if k.gcd(&(length as u64)) == 1)
}

/// (2^r + (p − 1)·(2/p))/p.
fn formula(prime: &Prime, r: usize) -> BigUint {
    let (all, units) = (BigUint::from(1u8) << r, 2 * r);
    (if prime.is_nonzero_square(&2u8.into()) {
        all + units
    } else {
        all - units
    }) / prime.value()
}

pub(super) fn answer(
    prime: &Prime,
    length: usize,
    exponents: &[u64],
    task: &Task,
    tally: &Tally,
) -> HalfSumCount {
    let count = match task {
        Task::Theorem => formula(prime, length),
        Task::Search(sums, Plan::Characters) => Characters::count(sums, tally),
        Task::Search(..) => tally
            .counts
            .get(exponents.len())
            .cloned()
            .unwrap_or_default(),
    };
    let mut exponents = exponents.to_vec();
    exponents.sort_unstable();
    HalfSumCount {
        prime: prime.clone(),
        length,
        exponents,
        count,
        method: task.plan().name(),
    }
}
