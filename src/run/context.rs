//! Runs the units of a job on a pool of threads.
//!
//! The calling thread does no arithmetic. It reports progress, saves checkpoints and watches the
//! clock, so all of those go on however long a unit takes.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use num_integer::Integer;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::machine::{cores, free_memory};
use super::{Checkpoint, Ledger, Options, Progress, Tally};
use crate::field::simd::Backend;
use crate::{Error, Kernel, Result};

const TICK: Duration = Duration::from_millis(100);
/// More threads than this would only spin: thousands take seconds to find that there is no work.
const THREADS_PER_CORE: usize = 8;
/// A job that needs less than this runs without asking the system how much memory is free.
const SMALL_MEMORY: f64 = (32 << 20) as f64;

/// Raised when work should end. Loops look at it every few milliseconds.
#[derive(Default)]
pub(crate) struct Stop(AtomicBool);

impl Stop {
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        if self.0.load(Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    fn raise(&self) {
        self.0.store(true, Relaxed);
    }
}

/// Runs one unit after another, keeping its buffers between them.
pub(crate) type Worker<'a> = Box<dyn FnMut(u64, &Stop) -> Result<Tally> + 'a>;

/// A computation whose shared tables are built.
pub(crate) trait Job: Send + Sync {
    /// How many workers the memory allows.
    fn max_workers(&self) -> usize {
        usize::MAX
    }

    fn worker(&self) -> Worker<'_>;
}

/// What a stage is called, how long it should take, and when it must end.
pub(crate) struct Pace {
    pub(crate) stage: String,
    pub(crate) start: Instant,
    pub(crate) seconds: f64,
    pub(crate) deadline: Option<Instant>,
    /// Whether to give up as soon as the measured speed shows that the deadline will be missed.
    pub(crate) all_or_nothing: bool,
}

impl Pace {
    /// A stage with no estimate and no deadline.
    fn open(stage: &str) -> Self {
        Self {
            stage: stage.into(),
            start: Instant::now(),
            seconds: 0.0,
            deadline: None,
            all_or_nothing: false,
        }
    }
}

/// [`Options`] made definite for this machine.
pub(crate) struct Context {
    pub(crate) options: Options,
    pub(crate) backend: Backend,
    pub(crate) threads: usize,
    pool: OnceLock<Result<ThreadPool>>,
    free_memory: OnceLock<f64>,
}

impl Context {
    pub(crate) fn new(options: &Options) -> Result<Self> {
        let kernel = options.kernel.map_or_else(Kernel::from_environment, Ok)?;
        Ok(Self {
            options: options.clone(),
            backend: kernel.backend()?,
            threads: options
                .threads
                .map_or_else(cores, |count| count.get().min(THREADS_PER_CORE * cores())),
            pool: OnceLock::new(),
            free_memory: OnceLock::new(),
        })
    }

    /// The same machine with no cap from the caller, for measuring its speed on a small problem.
    pub(crate) fn uncapped(&self) -> Result<Self> {
        Self::new(&Options {
            memory: None,
            ..self.options.clone()
        })
    }

    /// How many threads really run at once.
    pub(crate) fn parallelism(&self) -> usize {
        self.threads.min(cores())
    }

    /// Whether the memory cap allows `bytes`.
    pub(crate) fn fits(&self, bytes: f64) -> bool {
        (self.options.memory.is_none() && bytes <= SMALL_MEMORY) || bytes <= self.memory()
    }

    /// The memory cap: the caller's, or three quarters of what is free in this container.
    pub(crate) fn memory(&self) -> f64 {
        match self.options.memory {
            Some(cap) => cap as f64,
            None => *self
                .free_memory
                .get_or_init(|| (0.75 * free_memory()).max(SMALL_MEMORY)),
        }
    }

    /// Runs `work` in the pool, for as long as it takes.
    pub(crate) fn finish<T: Send>(
        &self,
        stage: &str,
        work: impl FnOnce(&Stop) -> Result<T> + Send,
    ) -> Result<T> {
        self.supervise(&Pace::open(stage), work)?
            .ok_or(Error::Interrupted)
    }

    /// Runs `work` in the pool. `None` means that time ran out first.
    pub(crate) fn supervise<T: Send>(
        &self,
        pace: &Pace,
        work: impl FnOnce(&Stop) -> Result<T> + Send,
    ) -> Result<Option<T>> {
        self.watch(pace.deadline, work, || {
            let spent = pace.start.elapsed().as_secs_f64();
            self.report(pace, (spent / pace.seconds).min(0.99), pace.seconds - spent);
            Ok(true)
        })
    }

    /// Runs the units that `ledger` lacks, until they are done or time runs out, and saves it.
    pub(crate) fn drive(
        &self,
        job: &dyn Job,
        pace: &Pace,
        ledger: &mut Ledger,
        mut file: Option<&mut Checkpoint>,
    ) -> Result<()> {
        let (own, units) = (ledger.shard.range(ledger.units), ledger.units);
        let (total, pending) = ((own.end - own.start) as f64, ledger.pending_count() as f64);
        let queue = Mutex::new(ledger.pending().into_iter().flatten());
        let (shared, finished, start) =
            (Mutex::new(&mut *ledger), AtomicU64::new(0), Instant::now());
        let stride = stride(units);
        let take_units = |stop: &Stop| {
            let mut worker = job.worker();
            let next = || lock(&queue).next();
            while let Some(number) = next() {
                stop.check()?;
                let unit = u128::from(number) * u128::from(stride) % u128::from(units);
                let tally = worker(unit as u64, stop).inspect_err(|_| stop.raise())?;
                lock(&shared).record(number..number + 1, tally);
                finished.fetch_add(1, Relaxed);
            }
            Ok(())
        };
        let work = |stop: &Stop| {
            // Threads beyond the workers stay in the pool, and help with the halves of a unit.
            let outcomes = rayon::broadcast(|thread| {
                if thread.index() < job.max_workers() {
                    take_units(stop)
                } else {
                    Ok(())
                }
            });
            let errors = outcomes.into_iter().filter_map(Result::err);
            errors
                .min_by_key(|error| *error == Error::Interrupted)
                .map_or(Ok(()), Err)
        };
        let outcome = self.watch(pace.deadline, work, || {
            if let Some(file) = file.as_deref_mut().filter(|file| file.is_due()) {
                let snapshot = lock(&shared).clone();
                file.save(&snapshot)?;
            }
            let (done, spent) = (finished.load(Relaxed) as f64, start.elapsed().as_secs_f64());
            let measured = done >= 8.0 * self.threads as f64 && spent >= 1.0;
            let left = if measured {
                spent * (pending - done) / done
            } else {
                pace.seconds - pace.start.elapsed().as_secs_f64()
            };
            self.report(pace, 1.0 - (pending - done) / total, left);
            let allowed = |deadline: Instant| deadline.saturating_duration_since(Instant::now());
            let late = pace
                .deadline
                .is_some_and(|d| left > 1.25 * allowed(d).as_secs_f64() + 0.2);
            Ok(!(pace.all_or_nothing && measured && late))
        });
        let saved = file.map_or(Ok(()), |file| file.save(ledger));
        saved.and(outcome).map(drop)
    }

    /// The sum of `units` out of `count`, with no checkpoint and no deadline.
    pub(crate) fn sum(
        &self,
        job: &dyn Job,
        stage: &str,
        count: u64,
        units: Range<u64>,
    ) -> Result<Tally> {
        let mut ledger = Ledger::new(
            Default::default(),
            Default::default(),
            count,
            super::Shard::WHOLE,
        );
        for skipped in [0..units.start, units.end..count] {
            ledger.record(skipped, Tally::default());
        }
        self.drive(job, &Pace::open(stage), &mut ledger, None)?;
        Ok(ledger.tally)
    }

    /// Runs `work` in the pool and `tick` here, until the work ends or `tick` returns false.
    fn watch<T: Send>(
        &self,
        deadline: Option<Instant>,
        work: impl FnOnce(&Stop) -> Result<T> + Send,
        mut tick: impl FnMut() -> Result<bool>,
    ) -> Result<Option<T>> {
        self.options.check_cancelled()?;
        let (stop, (sender, receiver)) = (&Stop::default(), mpsc::channel());
        self.pool()?.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(stop))));
            let left = || deadline.map_or(TICK, |d| d.saturating_duration_since(Instant::now()));
            let verdict = loop {
                match receiver.recv_timeout(left().min(TICK)) {
                    Ok(outcome) => return outcome.map(Some),
                    // The work panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => break Err(Error::Interrupted),
                    Err(RecvTimeoutError::Timeout) => {}
                }
                match tick().and_then(|go_on| self.options.check_cancelled().map(|()| go_on)) {
                    Ok(true) if !left().is_zero() => {}
                    other => break other.map(|_| None),
                }
            };
            stop.raise();
            verdict
        })
    }

    fn report(&self, pace: &Pace, fraction: f64, seconds_left: f64) {
        let Some(observer) = &self.options.observer else {
            return;
        };
        let mut remaining =
            Duration::try_from_secs_f64(seconds_left.clamp(0.0, 1e18)).unwrap_or_default();
        if let Some(deadline) = pace.deadline {
            remaining = remaining.min(deadline.saturating_duration_since(Instant::now()));
        }
        observer(&Progress {
            stage: &pace.stage,
            fraction: fraction.clamp(0.0, 1.0),
            remaining,
        });
    }

    fn pool(&self) -> Result<&ThreadPool> {
        let build = || {
            (ThreadPoolBuilder::new().num_threads(self.threads).build()).map_err(|error| {
                Error::Limit(format!("cannot start {} threads: {error}", self.threads))
            })
        };
        self.pool.get_or_init(build).as_ref().map_err(Error::clone)
    }
}

/// Unit number n of a ledger is unit n·stride of the engine, modulo their count. Neighbours in an
/// engine can be alike in cost, and this spreads them over the shards. Stored state depends on it.
fn stride(units: u64) -> u64 {
    let near_golden = ((u128::from(units) * 40503) >> 16) as u64;
    (near_golden..)
        .find(|stride| stride.gcd(&units) == 1)
        .unwrap_or(1)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
