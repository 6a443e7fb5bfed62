//! The two ends of a run on many machines, for the Python package. This is not a stable interface.
//!
//! A [`Coordinator`] keeps the ledger, and an [`Executor`] on each machine turns ranges of units into
//! tallies. What passes between them is text; carrying it is the caller's business.

use std::ops::Range;
use std::path::Path;

use super::plan::Task;
use super::run::Run;
use super::{Answer, Question};
use crate::run::{Context, Job, Ledger};
use crate::{Error, Options, Result, Shard};

/// Two ends work together only if they agree on this.
pub const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The ledger of a run, with its checkpoint if the options name a state directory.
pub struct Coordinator {
    run: Run,
    context: Context,
}

impl Coordinator {
    /// Plans `question`, or resumes it.
    pub fn open(question: &Question, options: &Options) -> Result<Self> {
        let context = Context::new(options)?;
        let mut run = Run::open(question, Shard::WHOLE, &context)?;
        run.save()?;
        Ok(Self { run, context })
    }

    /// What an [`Executor`] is made from.
    pub fn description(&self) -> String {
        let Ledger {
            job, plan, units, ..
        } = self.run.ledger.clone();
        serde_json::to_string(&Ledger::new(job, plan, units, Shard::WHOLE))
            .expect("a ledger is plain data")
    }

    /// The number of units in the whole job.
    pub fn units(&self) -> u64 {
        self.run.ledger.units
    }

    /// The units that are not done.
    pub fn pending(&self) -> Vec<Range<u64>> {
        self.run.ledger.pending()
    }

    /// Adds what an executor found in `units`, unless some of them are done already, and says which.
    pub fn record(&mut self, units: Range<u64>, tally: &str) -> Result<bool> {
        let tally = serde_json::from_str(tally).map_err(|error| {
            Error::Io(format!(
                "a worker sent a result that cannot be read: {error}"
            ))
        })?;
        Ok(self.run.ledger.record(units, tally))
    }

    /// Writes the checkpoint, unless that was done a moment ago.
    pub fn save_if_due(&mut self) -> Result<()> {
        match &self.run.file {
            Some(file) if file.is_due() => self.run.save(),
            _ => Ok(()),
        }
    }

    /// Writes the checkpoint now.
    pub fn save(&mut self) -> Result<()> {
        self.run.save()
    }

    /// The answer, once no unit is pending.
    pub fn answer(&self) -> Result<Answer> {
        self.run.answer(&self.context)
    }
}

/// The tables of one job on one machine. Many threads may use it at once.
pub struct Executor {
    job: Box<dyn Job>,
    units: u64,
    options: Options,
}

impl Executor {
    /// Builds the tables for a [`Coordinator::description`], to serve the threads of `options`.
    pub fn new(description: &str, options: &Options) -> Result<Self> {
        let ledger = serde_json::from_str(description)
            .map_err(|error| Error::Io(format!("the job cannot be read: {error}")))?;
        let (run, context) = (
            Run::restore(ledger, Path::new("the coordinator's message"))?,
            Context::new(options)?,
        );
        let Task::Search(sums, plan) = &run.task else {
            return Err(Error::Input("this job has no units".into()));
        };
        run.expect_memory(plan.cost(sums, Some(&context)).bytes, &context)?;
        let job = context.finish("", |stop| plan.job(sums, &context, stop))?;
        Ok(Self {
            job,
            units: run.ledger.units,
            options: options.clone().threads(1),
        })
    }

    /// How many calls of [`Self::run`] the memory allows at once.
    pub fn max_workers(&self) -> usize {
        self.job.max_workers()
    }

    /// The tally of `units`, computed on one thread.
    pub fn run(&self, units: Range<u64>) -> Result<String> {
        if units.is_empty() || units.end > self.units {
            return Err(Error::Input(format!(
                "the units {units:?} are not among the job's {}",
                self.units
            )));
        }
        let tally = Context::new(&self.options)?.sum(&*self.job, "", self.units, units)?;
        Ok(serde_json::to_string(&tally).expect("a tally is plain data"))
    }
}
