//! What the caller grants a computation, and how it hears back.

use std::fmt;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use crate::{Error, Kernel, Result};

/// How long one question may take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Budget {
    /// Exact work runs if it is estimated under a minute. Bounds get a few seconds.
    #[default]
    Default,
    /// At most this long.
    Time(Duration),
    /// As long as an exact answer takes.
    Unlimited,
}

/// Reads `none`, a number of seconds, or a time such as `30s`, `5m`, `1.5h` or `1h 30m`.
impl FromStr for Budget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("none") {
            return Ok(Self::Unlimited);
        }
        let time = match text.parse() {
            Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
            // A capital M would be read as months.
            Err(_) => humantime::parse_duration(&text.to_lowercase()).ok(),
        };
        time.map(Self::Time).ok_or_else(|| {
            Error::Input(format!(
                "cannot read the time {text:?}; write it like 30s, 5m, 2h or none"
            ))
        })
    }
}

/// How far a stage of a computation has come.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The prime and what is being done, in a few words.
    pub stage: &'a str,
    /// The part of the stage that is done, from 0 to 1.
    pub fraction: f64,
    /// An estimate of the time that the stage still needs.
    pub remaining: Duration,
}

type Observer = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// The resources of a computation. None of them changes an exact result.
///
/// ```
/// use sqrtpoly::{Options, Prime};
///
/// let options = Options::new().threads(1).time("30s".parse()?).memory(512 << 20);
/// let minimum = sqrtpoly::minimum(&Prime::try_from(41)?, &options)?;
/// assert_eq!(minimum.degree, 17u32.into());
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) memory: Option<u64>,
    pub(crate) time: Budget,
    pub(crate) state: Option<PathBuf>,
    pub(crate) kernel: Option<Kernel>,
    pub(crate) seed: u64,
    pub(crate) cancel: Arc<AtomicBool>,
    pub(crate) observer: Option<Observer>,
}

impl Options {
    /// All cores, a safe share of the memory, [`Budget::Default`] and no checkpoints.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of threads; 0 means all cores.
    pub fn threads(mut self, count: usize) -> Self {
        self.threads = NonZeroUsize::new(count);
        self
    }

    /// The most bytes that the tables may take.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// The time for each question.
    pub fn time(mut self, budget: Budget) -> Self {
        self.time = budget;
        self
    }

    /// A directory to write checkpoints to, and to resume from.
    pub fn state(mut self, directory: impl Into<PathBuf>) -> Self {
        self.state = Some(directory.into());
        self
    }

    /// The kernel, in place of the one that `SQRTPOLY_SIMD` names or the fastest.
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.kernel = Some(kernel);
        self
    }

    /// The seed of the witness search.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Once `flag` is raised, the work is saved and ends in [`Error::Interrupted`] within a second.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.cancel = flag;
        self
    }

    /// Calls `observer` about ten times a second during long work, on the thread that asked.
    pub fn on_progress(mut self, observer: impl Fn(&Progress<'_>) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        if self.cancel.load(Relaxed) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("memory", &self.memory)
            .field("time", &self.time)
            .field("state", &self.state)
            .field("kernel", &self.kernel)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
