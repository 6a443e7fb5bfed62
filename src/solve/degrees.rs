//! How many polynomials have each degree.

use num_bigint::{BigInt, BigUint};
use num_traits::{CheckedSub, Zero};

use super::plan::Plan;
use super::{Answer, Question};
use crate::engine::{Characters, HalfSums, JoinPlan};
use crate::field::prime_factors;
use crate::run::{Context, Tally};
use crate::{Family, Options, Prime, Result};

/// The exact distribution of degrees in a set of polynomials.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Distribution {
    /// The prime p.
    pub prime: Prime,
    /// The alternating order of the polynomials, or `None` for all of them.
    pub order: Option<BigUint>,
    /// The number of polynomials in the set.
    pub total: BigUint,
    /// The degrees that occur, lowest first.
    pub rows: Vec<Row>,
    /// The degrees that are expected and do not occur, lowest first.
    pub absent: Vec<Row>,
    /// The engine: `join` or `tree`.
    pub method: &'static str,
}

/// One degree of a [`Distribution`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The degree.
    pub degree: BigUint,
    /// How many polynomials have it.
    pub count: BigUint,
    /// How many would if each coefficient vanished with chance 1/p, to the nearest integer.
    pub expected: BigUint,
}

/// The distribution of degrees over all 2^r polynomials that compute square roots.
///
/// ```
/// use sqrtpoly::{Options, Prime};
///
/// let lowest = &sqrtpoly::degrees(&Prime::try_from(41)?, &Options::new())?.rows[0];
/// assert_eq!((&lowest.degree, &lowest.count), (&17u32.into(), &640u32.into()));
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
pub fn degrees(prime: &Prime, options: &Options) -> Result<Distribution> {
    distribution(&Question::degrees(prime), options)
}

/// The distribution over the polynomials whose alternating order is exactly that of `family`.
///
/// ```
/// use sqrtpoly::{Family, Options, Prime};
///
/// let family = Family::tonelli_shanks(&Prime::try_from(17)?);
/// let rows = sqrtpoly::degrees_of_order(&family, &Options::new())?.rows;
/// assert_eq!([&rows[0].count, &rows[1].count], [&16u32.into(), &240u32.into()]);
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
pub fn degrees_of_order(family: &Family, options: &Options) -> Result<Distribution> {
    distribution(&Question::degrees_of_order(family), options)
}

fn distribution(question: &Question, options: &Options) -> Result<Distribution> {
    let Answer::Degrees(distribution) = question.answer(options)? else {
        unreachable!("an answer fits its question")
    };
    Ok(distribution)
}

/// The distribution in `family`, without its smaller families if the order is `exact`.
pub(super) fn answer(
    family: &Family,
    exact: bool,
    sums: &HalfSums,
    plan: &Plan,
    tally: &Tally,
    context: &Context,
) -> Result<Distribution> {
    let mut counts: Vec<BigInt> = by_depth(sums, plan, tally, context)?
        .into_iter()
        .map(BigInt::from)
        .collect();
    let index = |degree: BigUint| {
        usize::try_from((family.top_degree() - degree) / family.step()).expect("a depth is below d")
    };
    for (divisor, sign) in moebius_terms(if exact { sums.length } else { 1 }) {
        let smaller = Family::new(family.prime(), sums.length / divisor)?;
        let sums = HalfSums::of_family(&smaller)?;
        let plan = Plan::Join(JoinPlan::new(&sums, None, None));
        for (depth, count) in (0..).zip(by_depth(
            &sums,
            &plan,
            &plan.tally(&sums, context)?,
            context,
        )?) {
            counts[index(
                smaller
                    .degree_at_depth(depth)
                    .expect("the depth is below d"),
            )] += sign * BigInt::from(count);
        }
    }

    let total = if exact {
        family.exact_order_count()?
    } else {
        BigUint::from(1u8) << sums.length
    };
    let (mut expected, mut rows) = (family.expected_counts(&total).fuse(), Vec::new());
    for (depth, count) in (0..).zip(counts) {
        rows.push(Row {
            degree: family.degree_at_depth(depth).expect("the depth is below d"),
            count: count
                .to_biguint()
                .ok_or_else(|| plan.contradiction("a negative count"))?,
            expected: expected.next().unwrap_or_default().1,
        });
    }
    drop(expected);
    let shown = rows
        .into_iter()
        .rev()
        .filter(|row| !row.count.is_zero() || !row.expected.is_zero());
    let (absent, rows) = shown.partition(|row| row.count.is_zero());
    Ok(Distribution {
        prime: family.prime().clone(),
        order: exact.then(|| family.order().clone()),
        total,
        rows,
        absent,
        method: plan.name(),
    })
}

/// The number of vectors of each depth below d.
fn by_depth(
    sums: &HalfSums,
    plan: &Plan,
    tally: &Tally,
    context: &Context,
) -> Result<Vec<BigUint>> {
    let mut at_least = tally.counts.clone();
    at_least.resize(sums.length + 1, BigUint::ZERO);
    at_least[0] = BigUint::from(1u8) << sums.length;
    if let Plan::Join(JoinPlan { prefix, .. }) = plan {
        for (depth, count) in at_least.iter_mut().enumerate().take(*prefix).skip(1) {
            let first = sums.truncated(depth);
            *count = Characters::count(&first, &Plan::Characters.tally(&first, context)?);
        }
    }
    let exactly = at_least
        .windows(2)
        .map(|pair| pair[0].checked_sub(&pair[1]));
    let counts: Option<Vec<_>> = exactly.collect();
    counts
        .filter(|_| at_least[sums.length].is_zero())
        .ok_or_else(|| plan.contradiction("counts that rise with the depth"))
}

/// The odd squarefree divisors m > 1 of `order`, with μ(m).
fn moebius_terms(order: usize) -> Vec<(usize, i32)> {
    let mut terms = vec![(1, 1)];
    for factor in prime_factors(order as u64)
        .into_iter()
        .filter(|&factor| factor != 2)
    {
        terms.extend(
            terms
                .clone()
                .into_iter()
                .map(|(m, sign)| (m * factor as usize, -sign)),
        );
    }
    terms.split_off(1)
}
