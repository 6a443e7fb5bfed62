//! One question on its way to an answer: its plan, its ledger and its checkpoint.

use std::path::Path;
use std::time::{Duration, Instant};

use serde_json::Value;

use super::plan::{Plan, Task};
use super::question::Kind;
use super::witness_search::Best;
use super::{Answer, Estimate, Question, bounds, degrees, half_sums, minimum};
use crate::engine::Cost;
use crate::run::{Checkpoint, Context, Ledger, Pace, describe_bytes, describe_seconds};
use crate::{Budget, Error, Result, Shard};

/// Exact work that is estimated under this runs without a budget.
const DEFAULT_EXACT: Duration = Duration::from_secs(60);
/// A model of fewer seconds than this is not worth a measurement of the machine.
const MEASURE_ABOVE: f64 = 1.5;

pub(super) struct Run {
    pub(super) question: Question,
    pub(super) task: Task,
    pub(super) ledger: Ledger,
    pub(super) file: Option<Checkpoint>,
    start: Instant,
}

impl Run {
    pub(super) fn new(question: &Question, task: Task, shard: Shard) -> Self {
        let ledger = Ledger::new(
            to_value(&question.0),
            to_value(task.plan()),
            task.units(),
            shard,
        );
        Self {
            question: question.clone(),
            task,
            ledger,
            file: None,
            start: Instant::now(),
        }
    }

    /// Resumes from the state directory of `context`, or else plans anew.
    pub(super) fn open(question: &Question, shard: Shard, context: &Context) -> Result<Self> {
        let start = Instant::now();
        let fresh = Self {
            start,
            ..Self::new(question, Task::choose(question)?, shard)
        };
        let Some(directory) = &context.options.state else {
            return Ok(fresh);
        };
        let p = question
            .prime()
            .to_u64()
            .map_or("large".into(), |p| p.to_string());
        let (file, stored) = Checkpoint::open(
            directory,
            &format!("{}-{p}", question.command()),
            &fresh.ledger.job,
            shard,
        )?;
        let run = stored.map_or(Ok(fresh), |ledger| Self::restore(ledger, file.path()))?;
        Ok(Self {
            file: Some(file),
            start,
            ..run
        })
    }

    /// The run of a ledger that came from `source`.
    pub(super) fn restore(ledger: Ledger, source: &Path) -> Result<Self> {
        let restore = || {
            let question = Question(serde_json::from_value(ledger.job.clone()).ok()?);
            let task = Task::restore(&question, serde_json::from_value(ledger.plan.clone()).ok()?)?;
            (task.units() == ledger.units).then_some((question, task))
        };
        let (question, task) = restore().ok_or_else(|| {
            Error::Io(format!("{} holds a job or a plan that this sqrtpoly does not know; use the version that wrote it", source.display()))
        })?;
        Ok(Self {
            question,
            task,
            ledger,
            file: None,
            start: Instant::now(),
        })
    }

    pub(super) fn is_done(&self) -> bool {
        self.ledger.pending_count() == 0
    }

    /// What the pending units need.
    pub(super) fn estimate(&self, context: &Context) -> Result<Estimate> {
        let (method, units) = (self.task.plan().name(), self.ledger.units);
        let (Task::Search(sums, plan), false) = (&self.task, self.is_done()) else {
            return Ok(Estimate {
                method,
                seconds: 0.0,
                core_seconds: 0.0,
                bytes: 0.0,
                units,
            });
        };
        let mut cost = plan.cost(sums, Some(context));
        if !context.fits(cost.bytes) {
            // The slow layout of the least memory must not turn this refusal into one for time.
            cost = Cost {
                bytes: cost.bytes,
                ..plan.cost(sums, None)
            };
        }
        cost.work *= self.ledger.pending_count() as f64 / units as f64;
        let wall = cost.wall(context.parallelism());
        let slowness = if wall > MEASURE_ABOVE {
            plan.slowness(&context.uncapped()?)?
        } else {
            1.0
        };
        Ok(Estimate {
            method,
            seconds: wall * slowness,
            core_seconds: cost.work * slowness,
            bytes: cost.bytes,
            units,
        })
    }

    /// When the budget ends, if it is a time.
    pub(super) fn deadline(&self, context: &Context) -> Option<Instant> {
        match context.options.time {
            Budget::Time(time) => self.start.checked_add(time),
            Budget::Default | Budget::Unlimited => None,
        }
    }

    /// Refuses work that is estimated past the time.
    pub(super) fn expect_time(&self, estimate: &Estimate, context: &Context) -> Result<()> {
        let (allowed, budget) = match context.options.time {
            Budget::Unlimited => return Ok(()),
            Budget::Default => (DEFAULT_EXACT, "the default budget"),
            Budget::Time(time) => (time, "the budget"),
        };
        if estimate.seconds <= allowed.as_secs_f64() {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "{} would take about {}, past {budget} of {}; allow it with --time none, and add --state DIR to make it resumable",
            self.question,
            describe_seconds(estimate.seconds),
            describe_seconds(allowed.as_secs_f64())
        )))
    }

    /// Refuses work that does not fit the memory.
    pub(super) fn expect_memory(&self, bytes: f64, context: &Context) -> Result<()> {
        if context.fits(bytes) {
            return Ok(());
        }
        Err(Error::Limit(format!(
            "{} needs {} of memory and the cap is {}; raise --memory",
            self.question,
            describe_bytes(bytes),
            describe_bytes(context.memory())
        )))
    }

    /// Does the pending units, and gives up once they cannot be done by `deadline`.
    pub(super) fn advance(
        &mut self,
        estimate: &Estimate,
        deadline: Option<Instant>,
        context: &Context,
    ) -> Result<()> {
        // A directory that cannot be written shows before the work and not after it.
        self.save()?;
        let (Task::Search(sums, plan), false) = (&self.task, self.is_done()) else {
            return Ok(());
        };
        // Work that is saved is worth doing even if it will not finish.
        let all_or_nothing = self.file.is_none() || self.question.0.kind == Kind::Min;
        let pace = Pace {
            stage: format!("{} ({})", self.question, plan.name()),
            start: Instant::now(),
            seconds: estimate.seconds,
            deadline,
            all_or_nothing,
        };
        match context.supervise(&pace, |stop| plan.job(sums, context, stop))? {
            Some(job) => context.drive(&*job, &pace, &mut self.ledger, self.file.as_mut()),
            None => Ok(()),
        }
    }

    /// Does the pending units within the budget, or says why not.
    pub(super) fn complete(&mut self, context: &Context) -> Result<()> {
        let estimate = self.estimate(context)?;
        self.expect_time(&estimate, context)?;
        self.expect_memory(estimate.bytes, context)?;
        self.advance(&estimate, self.deadline(context), context)?;
        if self.is_done() {
            return Ok(());
        }
        let advice = if self.file.is_some() {
            "the work is saved, so run it again"
        } else {
            "allow more with --time"
        };
        Err(Error::Limit(format!(
            "{} is slower than estimated and does not finish in the budget; {advice}",
            self.question
        )))
    }

    pub(super) fn save(&mut self) -> Result<()> {
        self.file
            .as_mut()
            .map_or(Ok(()), |file| file.save(&self.ledger))
    }

    /// The answer of a ledger that holds every unit of the job.
    pub(super) fn answer(&self, context: &Context) -> Result<Answer> {
        if !self.is_done() || self.ledger.shard != Shard::WHOLE {
            return Err(Error::Io(format!("{} is not finished", self.question)));
        }
        let (prime, tally) = (self.question.prime(), &self.ledger.tally);
        Ok(match (&self.question.0.kind, &self.task) {
            (Kind::Halfsum { length, exponents }, task) => {
                Answer::HalfSums(half_sums::answer(prime, *length, exponents, task, tally))
            }
            (_, Task::Theorem) => Answer::Minimum(minimum::by_theorem(prime)?),
            (Kind::Bound { depth }, _) if tally.orbits.is_empty() => Answer::Minimum(
                bounds::bounded(prime, Some(prime.r() - depth), Best::tonelli_shanks(prime))?,
            ),
            (Kind::Min | Kind::Bound { .. }, Task::Search(sums, plan)) => {
                Answer::Minimum(minimum::by_search(sums, plan, tally, context)?)
            }
            (Kind::Lowest { .. }, Task::Search(sums, plan)) => Answer::Lowest(minimum::lowest_of(
                &self.question.family()?,
                sums,
                plan,
                tally,
                context,
            )?),
            (Kind::Degrees { order }, Task::Search(sums, plan)) => {
                Answer::Degrees(degrees::answer(
                    &self.question.family()?,
                    order.is_some(),
                    sums,
                    plan,
                    tally,
                    context,
                )?)
            }
        })
    }
}

fn to_value(value: &impl serde::Serialize) -> Value {
    serde_json::to_value(value).expect("questions and plans are plain data")
}

impl Plan {
    /// An error for a tally that contradicts the mathematics, so that it is never shown as a result.
    pub(super) fn contradiction(&self, what: &str) -> Error {
        Error::Io(format!(
            "the {} gave an impossible result ({what}); the saved state or the memory is faulty, or this is a bug",
            self.name()
        ))
    }
}
