//! Runs library work so that Python stays alive.
//!
//! Python handles Ctrl-C only on its main thread, and only when asked. So the work gets a thread of
//! its own, and the caller's thread waits without the GIL, waking to ask and to report progress.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::exceptions::{PyKeyboardInterrupt, PyRuntimeError};
use pyo3::prelude::*;
use sqrtpoly::{Error, Options, Result};

const TICK: Duration = Duration::from_millis(50);
/// How long an interrupted call waits for its work to end. Work that cannot be cancelled, such as
/// one Fourier transform, then finishes unobserved.
const GRACE: Duration = Duration::from_millis(400);
/// The same for work with a checkpoint to write and a lock to release, perhaps on a slow disk.
const GRACE_TO_SAVE: Duration = Duration::from_secs(10);

/// The stage, the part of it that is done, and the seconds left.
type Report = (String, f64, f64);

/// The options of one call, with the means to watch and to cancel it.
#[pyclass(frozen, module = "sqrtpoly._native")]
pub struct Call {
    pub options: Options,
    cancelled: Arc<AtomicBool>,
    grace: Duration,
    latest: Arc<Mutex<Option<Report>>>,
    progress: Option<Py<PyAny>>,
}

#[pymethods]
impl Call {
    #[new]
    #[pyo3(signature = (*, threads=0, memory=None, time=None, state=None, seed=0, progress=None))]
    fn new(
        threads: usize,
        memory: Option<&str>,
        time: Option<&str>,
        state: Option<PathBuf>,
        seed: u64,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let mut call = Self::plain();
        let mut options = call.options.threads(threads).seed(seed);
        if let Some(memory) = memory {
            options = options.memory(sqrtpoly::read_size(memory).map_err(exception)?);
        }
        if let Some(time) = time {
            options = options.time(time.parse().map_err(exception)?);
        }
        if let Some(state) = state {
            (options, call.grace) = (options.state(state), GRACE_TO_SAVE);
        }
        if progress.is_some() {
            let latest = call.latest.clone();
            options = options.on_progress(move |now| {
                *lock(&latest) =
                    Some((now.stage.into(), now.fraction, now.remaining.as_secs_f64()));
            });
        }
        Ok(Self {
            options,
            progress,
            ..call
        })
    }

    /// Ends the work of this call, from any thread.
    fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}

impl Call {
    pub fn plain() -> Self {
        let cancelled = Arc::<AtomicBool>::default();
        Self {
            options: Options::new().cancel_on(cancelled.clone()),
            cancelled,
            grace: GRACE,
            latest: Arc::default(),
            progress: None,
        }
    }

    pub fn cancelled(&self) -> Arc<AtomicBool> {
        self.cancelled.clone()
    }

    /// Does `work`. An exception from a signal handler or from the progress callback cancels it.
    pub fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Options) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let ((sender, receiver), options) = (mpsc::channel(), self.options.clone());
        // The readers recurse, and are made for the stack of a main thread.
        let thread = std::thread::Builder::new().stack_size(8 << 20);
        thread.spawn(move || drop(sender.send(work(&options))))?;
        let receiver = Mutex::new(receiver);
        let wait = |time| py.detach(|| lock(&receiver).recv_timeout(time));
        loop {
            match wait(TICK) {
                Ok(outcome) => return outcome.map_err(exception),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("sqrtpoly panicked; this is a bug"));
                }
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(error) = py.check_signals().and_then(|()| self.report(py)) {
                self.cancel();
                drop(wait(self.grace));
                return Err(error);
            }
        }
    }

    fn report(&self, py: Python<'_>) -> PyResult<()> {
        let latest = lock(&self.latest).take();
        match (&self.progress, latest) {
            (Some(callback), Some(report)) => callback.call1(py, report).map(drop),
            _ => Ok(()),
        }
    }
}

/// Does work that takes no options.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    Call::plain().run(py, |_| work())
}

/// The exception that `sqrtpoly._errors` makes of `error`.
pub fn exception(error: Error) -> PyErr {
    let kind = match error {
        Error::Interrupted => return PyKeyboardInterrupt::new_err(()),
        Error::Input(_) => "input",
        Error::Limit(_) => "limit",
        _ => "io",
    };
    Python::attach(|py| {
        py.import("sqrtpoly._errors")
            .and_then(|errors| errors.call_method1("exception", (kind, error.to_string())))
            .map_or_else(|failure| failure, PyErr::from_value)
    })
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
