//! An answer for every prime: a proof if one fits the budget, and else a lower bound and a witness.
//!
//! Each of the two gets a fixed half of the time, so that neither can lose by a longer budget.

use std::time::{Duration, Instant};

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::question::Kind;
use super::run::Run;
use super::witness_search::Best;
use super::{Answer, Minimum, Question, Status, Witness, witness_search};
use crate::engine::DecodePlan;
use crate::run::Context;
use crate::{Budget, DegreeBounds, Error, Family, Prime, Result, Shard};

/// The time for bounds when the budget names none.
const DEFAULT_TIME: Duration = Duration::from_secs(4);
/// The modelled cost of the first rung of the ladder. Each later one may cost twice as much.
const FIRST_RUNG: f64 = 2e-3;

pub(super) fn prove_or_bound(question: &Question, context: &Context) -> Result<Minimum> {
    let start = Instant::now();
    match Run::open(question, Shard::WHOLE, context) {
        Ok(mut run) => {
            let estimate = run.estimate(context)?;
            if run.expect_time(&estimate, context).is_ok() {
                run.expect_memory(estimate.bytes, context)?;
                run.advance(&estimate, run.deadline(context), context)?;
            }
            if run.is_done() {
                return proof(&run, context);
            }
        }
        // No engine can prove this prime.
        Err(Error::Limit(_)) => {}
        Err(error) => return Err(error),
    }
    let time = match context.options.time {
        Budget::Time(time) => time
            .saturating_sub(start.elapsed())
            .min(Duration::from_secs(1 << 32)),
        Budget::Default | Budget::Unlimited => DEFAULT_TIME,
    };
    bound(question, time, context)
}

fn proof(run: &Run, context: &Context) -> Result<Minimum> {
    let Answer::Minimum(minimum) = run.answer(context)? else {
        unreachable!("an answer fits its question")
    };
    Ok(minimum)
}

fn bound(question: &Question, time: Duration, context: &Context) -> Result<Minimum> {
    let prime = question.prime();
    let share = if DecodePlan::takes(prime) {
        time / 2
    } else {
        time
    };
    let best = witness_search::search(prime, Instant::now() + share, context)?;
    let (deadline, mut decoded) = (Instant::now() + share, None);
    for depth in ladder(prime, &DegreeBounds::of_minimum(prime).lower, &best.degree) {
        let mut rung = Question::new(prime, Kind::Bound { depth });
        rung.0.split = question.0.split;
        let mut run = Run::open(&rung, Shard::WHOLE, context)?;
        let (estimate, left) = (
            run.estimate(context)?,
            deadline.saturating_duration_since(Instant::now()),
        );
        // With a checkpoint, a part of a rung is worth doing.
        let hopeless = run.file.is_none() && estimate.seconds > 2.0 * left.as_secs_f64();
        if !hopeless && context.fits(estimate.bytes) {
            run.advance(&estimate, Some(deadline), context)?;
        }
        if !run.is_done() {
            break;
        }
        if !run.ledger.tally.orbits.is_empty() {
            return proof(&run, context);
        }
        decoded = Some(prime.r() - depth);
    }
    bounded(prime, decoded, best)
}

/// The result of a witness, and of the published lower bound or a better one from decoding.
pub(super) fn bounded(prime: &Prime, decoded: Option<BigUint>, best: Best) -> Result<Minimum> {
    let published = DegreeBounds::of_minimum(prime).lower;
    let (lower_bound, method) = decoded
        .filter(|bound| *bound > published)
        .map_or((published, "theorem"), |bound| (bound, "decode"));
    let signs = best
        .signs
        .or_else(|| Family::tonelli_shanks(prime).all_plus().ok());
    let witness = signs.map(|signs| Witness::new(prime, &signs)).transpose()?;
    let degree = witness.as_ref().map_or(best.degree, Witness::degree);
    if degree < lower_bound {
        return Err(Error::Io(format!(
            "a witness of degree {degree} contradicts the lower bound {lower_bound}; this is a bug"
        )));
    }
    Ok(Minimum {
        prime: prime.clone(),
        degree,
        status: Status::Bounded {
            lower_bound,
            found_by: best.found_by,
        },
        method,
        witness,
    })
}

/// Falling depths to decode at, of doubling cost. Finding nothing at depth m proves the bound r − m.
/// The first improves on `lower`, and the last is at most that of a polynomial of degree `upper`.
fn ladder<'a>(
    prime: &'a Prime,
    lower: &BigUint,
    upper: &BigUint,
) -> impl Iterator<Item = usize> + 'a {
    let depth_of = |degree: &BigUint| {
        (prime.r() - 1u8 - degree)
            .to_usize()
            .filter(|_| DecodePlan::takes(prime))
    };
    let mut left = Vec::from_iter(
        depth_of(upper)
            .zip(depth_of(lower))
            .into_iter()
            .flat_map(|(last, first)| last..=first),
    );
    let seconds = |depth: usize| {
        DecodePlan::new(prime, depth, None)
            .map_or(f64::INFINITY, |plan| plan.cost(prime, 2).wall(2))
    };
    (0..60).filter_map(move |rung| {
        let too_costly =
            left.partition_point(|&depth| seconds(depth) > FIRST_RUNG * f64::from(rung).exp2());
        left.drain(too_costly..).next()
    })
}
