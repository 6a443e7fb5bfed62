//! The two ends of a run on many machines.

use std::sync::Mutex;

use pyo3::prelude::*;
use sqrtpoly::{Error, Result, remote};

use crate::answer::Answer;
use crate::call::{Call, exception, lock};
use crate::question::Question;

/// The ledger of a run. It holds the lock on its state file until it is closed.
#[pyclass(frozen, module = "sqrtpoly._native")]
pub struct Coordinator {
    open: Mutex<Option<remote::Coordinator>>,
    call: Py<Call>,
}

#[pymethods]
impl Coordinator {
    #[new]
    fn new(py: Python<'_>, question: &Question, call: Py<Call>) -> PyResult<Self> {
        let question = question.0.clone();
        let open = move |options: &_| remote::Coordinator::open(&question, options);
        Ok(Self {
            open: Mutex::new(Some(call.get().run(py, open)?)),
            call,
        })
    }

    fn description(&self, py: Python<'_>) -> PyResult<String> {
        self.with(py, |run| Ok(run.description()))
    }

    fn units(&self, py: Python<'_>) -> PyResult<u64> {
        self.with(py, |run| Ok(run.units()))
    }

    fn pending(&self, py: Python<'_>) -> PyResult<Vec<(u64, u64)>> {
        let pending = self.with(py, |run| Ok(run.pending()))?;
        Ok(pending.iter().map(|gap| (gap.start, gap.end)).collect())
    }

    fn record(&self, py: Python<'_>, start: u64, stop: u64, tally: &str) -> PyResult<bool> {
        self.with(py, |run| run.record(start..stop, tally))
    }

    fn save_if_due(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, remote::Coordinator::save_if_due)
    }

    fn save(&self, py: Python<'_>) -> PyResult<()> {
        self.with(py, remote::Coordinator::save)
    }

    /// Closes the run and gives its answer.
    fn answer(&self, py: Python<'_>) -> PyResult<Answer> {
        let run = py.detach(|| lock(&self.open).take());
        let answer = move |_: &_| run.ok_or_else(closed)?.answer().map(Answer::from);
        self.call.get().run(py, answer)
    }

    fn close(&self, py: Python<'_>) {
        py.detach(|| *lock(&self.open) = None);
    }
}

impl Coordinator {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut remote::Coordinator) -> Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| work(lock(&self.open).as_mut().ok_or_else(closed)?))
            .map_err(exception)
    }
}

fn closed() -> Error {
    Error::Input("the run is closed".into())
}

/// The tables of one job. Its methods are for threads other than the main one: they do not look for
/// signals, and end in `KeyboardInterrupt` only once the call is cancelled.
#[pyclass(frozen, module = "sqrtpoly._native")]
pub struct Executor(remote::Executor);

#[pymethods]
impl Executor {
    #[new]
    fn new(py: Python<'_>, description: &str, call: &Call) -> PyResult<Self> {
        py.detach(|| remote::Executor::new(description, &call.options))
            .map(Self)
            .map_err(exception)
    }

    #[getter]
    fn max_workers(&self) -> usize {
        self.0.max_workers()
    }

    fn run(&self, py: Python<'_>, start: u64, stop: u64) -> PyResult<String> {
        py.detach(|| self.0.run(start..stop)).map_err(exception)
    }
}
