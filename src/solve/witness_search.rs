//! Looks for a polynomial of low degree where no proof fits.
//!
//! The steps form one sequence of rising cost, which depends on the prime, the seed and the memory
//! alone. Time only decides where it is cut off, so more time never gives a worse witness.

use std::time::Instant;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::plan::{Plan, Task};
use super::run::Run;
use super::{Question, minimum};
use crate::engine::{FourList, HalfSums, JoinPlan, log2};
use crate::field::scan::brief;
use crate::run::{Context, Pace};
use crate::{Family, Prime, Result, Shard, SignVector};

/// The largest family that is searched.
const MAX_ORDER: u64 = 1 << 16;
/// Level n allows steps that cost about as much as lists of 2^n keys.
const LEVELS: std::ops::Range<u32> = 12..48;
const SECONDS_PER_KEY: f64 = 2e-7;
/// Lists have at most 2^25 keys. Later levels repeat that round with new seeds.
const MAX_SIZE: u32 = 25;

/// The best polynomial so far.
pub(super) struct Best {
    pub(super) degree: BigUint,
    /// Its signs in its family, or `None` for the Tonelli–Shanks polynomial with all signs +.
    pub(super) signs: Option<SignVector>,
    pub(super) found_by: &'static str,
}

impl Best {
    pub(super) fn tonelli_shanks(prime: &Prime) -> Self {
        Self {
            degree: Family::tonelli_shanks(prime).top_degree(),
            signs: None,
            found_by: "tonelli-shanks",
        }
    }
}

struct Search<'a> {
    context: &'a Context,
    pace: Pace,
    deadline: Instant,
    best: Best,
}

pub(super) fn search(prime: &Prime, deadline: Instant, context: &Context) -> Result<Best> {
    let best = Best::tonelli_shanks(prime);
    let seconds = deadline
        .saturating_duration_since(Instant::now())
        .as_secs_f64();
    let pace = Pace {
        stage: format!("min {} (witness search)", brief(prime)),
        start: Instant::now(),
        seconds,
        deadline: Some(deadline),
        all_or_nothing: true,
    };
    let mut search = Search {
        context,
        pace,
        deadline,
        best,
    };
    let mut open: Vec<_> = Family::up_to(prime, MAX_ORDER).collect();
    for level in LEVELS {
        for family in std::mem::take(&mut open) {
            match search.step(&family, level)? {
                Step::Settled => {}
                Step::Open => open.push(family),
                Step::OutOfTime => return Ok(search.best),
            }
        }
    }
    Ok(search.best)
}

enum Step {
    /// The family holds nothing better, or is too unlikely to.
    Settled,
    Open,
    OutOfTime,
}

impl Search<'_> {
    /// The least depth at which `family` beats the best degree.
    fn needed_depth(&self, family: &Family) -> Option<usize> {
        let top = family.top_degree();
        let depth = if top < self.best.degree {
            0
        } else {
            ((top - &self.best.degree) / family.step()).to_usize()? + 1
        };
        family.degree_at_depth(depth as u64).map(|_| depth.max(1))
    }

    fn seconds_left(&self) -> f64 {
        self.deadline
            .saturating_duration_since(Instant::now())
            .as_secs_f64()
    }

    fn offer(
        &mut self,
        family: &Family,
        sums: &HalfSums,
        signs: SignVector,
        found_by: &'static str,
    ) {
        if let Some(degree) = family
            .degree_at_depth(sums.depth(&signs) as u64)
            .filter(|degree| *degree < self.best.degree)
        {
            self.best = Best {
                degree,
                signs: Some(signs),
                found_by,
            };
        }
    }

    fn step(&mut self, family: &Family, level: u32) -> Result<Step> {
        let (prime, length) = (family.prime(), family.sign_count()?);
        // A large family is left alone where the heuristic gives it less than one chance in thousands.
        let hopeful =
            |&depth: &usize| length <= 32 || depth as f64 * log2(prime) < length as f64 + 12.0;
        let Some(depth) = self.needed_depth(family).filter(hopeful) else {
            return Ok(Step::Settled);
        };
        if JoinPlan::takes(length, prime) {
            let sums = HalfSums::of_family(family)?;
            let plan = Plan::Join(JoinPlan::new(
                &sums,
                Some(depth.max(JoinPlan::likely_floor(&sums))),
                None,
            ));
            let cost = plan.cost(&sums, Some(self.context));
            if plan.cost(&sums, None).wall(2) <= SECONDS_PER_KEY * f64::from(level).exp2()
                && self.context.fits(cost.bytes)
            {
                return self.exact(family, &sums, plan, depth);
            }
        }
        let round = |size| {
            FourList::new(prime, length, size, depth)
                .filter(|round| self.context.fits(round.cost(prime).bytes))
        };
        let Some((size, round)) = (LEVELS.start..=level.min(MAX_SIZE))
            .rev()
            .find_map(|size| Some((size, round(size)?)))
        else {
            return Ok(Step::Open);
        };
        let rounds = 1u64 << (level - size);
        if round.chance(prime, length) + f64::from(level - size) < -3.0 {
            return Ok(Step::Open);
        }
        if round.cost(prime).wall(2) * rounds as f64 > 16.0 * self.seconds_left() {
            return Ok(Step::OutOfTime);
        }
        let (sums, backend) = (HalfSums::of_family(family)?, self.context.backend);
        for number in rounds..2 * rounds {
            let seed = fastrand::Rng::with_seed(self.context.options.seed).u64(..)
                ^ (number << 8 | u64::from(level));
            match self
                .context
                .supervise(&self.pace, |stop| round.search(&sums, seed, backend, stop))?
            {
                None => return Ok(Step::OutOfTime),
                Some(None) => {}
                Some(Some(signs)) => self.offer(family, &sums, signs, "four-list"),
            }
            if self.needed_depth(family) != Some(depth) {
                break;
            }
        }
        Ok(Step::Open)
    }

    /// Finds the least degree of `family`, if it has `depth` or more.
    fn exact(
        &mut self,
        family: &Family,
        sums: &HalfSums,
        mut plan: Plan,
        depth: usize,
    ) -> Result<Step> {
        loop {
            let mut run = Run::new(
                &Question::lowest(family),
                Task::Search(sums.clone(), plan.clone()),
                Shard::WHOLE,
            );
            let estimate = run.estimate(self.context)?;
            if estimate.seconds > 2.0 * self.seconds_left() {
                return Ok(Step::OutOfTime);
            }
            run.advance(&estimate, Some(self.deadline), self.context)?;
            if !run.is_done() {
                return Ok(Step::OutOfTime);
            }
            if let Some(signs) = run.ledger.tally.orbits.pop_first() {
                self.offer(family, sums, signs, "family");
                return Ok(Step::Settled);
            }
            match minimum::with_lower_floor(sums, &plan)
                .filter(|lower| lower.floor() >= Some(depth))
            {
                Some(lower) => plan = lower,
                None => return Ok(Step::Settled),
            }
        }
    }
}
