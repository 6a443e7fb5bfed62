//! The searches.

use std::path::PathBuf;

use pyo3::prelude::*;
use sqrtpoly::{BigInt, BigUint, Family, Result, Shard};

use crate::algebra::Prime;
use crate::answer::Answer;
use crate::call::{Call, exception};

#[pyclass(frozen, module = "sqrtpoly._native")]
pub struct Question(pub sqrtpoly::Question);

fn wrap(question: Result<sqrtpoly::Question>) -> PyResult<Question> {
    question.map(Question).map_err(exception)
}

#[pymethods]
impl Question {
    #[staticmethod]
    fn minimum(prime: &Prime, at_least: Option<BigUint>) -> PyResult<Self> {
        wrap(match at_least {
            Some(bound) => sqrtpoly::Question::at_least(&prime.0, &bound),
            None => Ok(sqrtpoly::Question::minimum(&prime.0)),
        })
    }

    #[staticmethod]
    fn ts_lowest(prime: &Prime) -> Self {
        Self(sqrtpoly::Question::lowest(&Family::tonelli_shanks(
            &prime.0,
        )))
    }

    #[staticmethod]
    fn degrees(prime: &Prime, order: Option<BigUint>) -> PyResult<Self> {
        wrap(match order {
            Some(order) => Family::new(&prime.0, order)
                .map(|family| sqrtpoly::Question::degrees_of_order(&family)),
            None => Ok(sqrtpoly::Question::degrees(&prime.0)),
        })
    }

    #[staticmethod]
    fn halfsum(prime: &Prime, exponents: Vec<BigInt>, length: Option<BigUint>) -> PyResult<Self> {
        wrap(sqrtpoly::Question::half_sums(&prime.0, exponents, length))
    }

    /// The same question for one engine, and perhaps cut another way.
    fn using(&self, method: &str, split: Option<usize>) -> PyResult<Self> {
        let question = self.0.clone().method(method.parse().map_err(exception)?);
        Ok(Self(
            split.into_iter().fold(question, sqrtpoly::Question::split),
        ))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn answer(&self, py: Python<'_>, call: &Call) -> PyResult<Answer> {
        let question = self.0.clone();
        call.run(py, move |options| {
            question.answer(options).map(Answer::from)
        })
    }

    /// The method, the seconds, the seconds of one core, the bytes and the units.
    fn estimate(
        &self,
        py: Python<'_>,
        call: &Call,
    ) -> PyResult<(&'static str, f64, f64, f64, u64)> {
        let question = self.0.clone();
        let e = call.run(py, move |options| question.estimate(options))?;
        Ok((e.method, e.seconds, e.core_seconds, e.bytes, e.units))
    }

    fn run_shard(&self, py: Python<'_>, shard: &str, call: &Call) -> PyResult<()> {
        let (question, shard): (_, Shard) = (self.0.clone(), shard.parse().map_err(exception)?);
        call.run(py, move |options| question.run_shard(shard, options))
    }
}

/// The answers of the shards in `directories`, one for each prime.
#[pyfunction]
pub fn merge(py: Python<'_>, directories: Vec<PathBuf>, call: &Call) -> PyResult<Vec<Answer>> {
    call.run(py, move |options| {
        let answers = sqrtpoly::merge(&directories, options)?.into_iter();
        answers.map(|answer| answer.map(Answer::from)).collect()
    })
}
