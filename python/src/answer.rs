//! Answers, as dictionaries from which Python builds its records.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyNotImplementedError;
use pyo3::prelude::*;
use sqrtpoly::cli::embed;
use sqrtpoly::{Answer as Kind, BigUint, Distribution, Minimum, Row, Status, Witness};

use crate::algebra::Polynomial;
use crate::call::interruptible;

#[pyclass(frozen, module = "sqrtpoly._native")]
pub struct Answer(Arc<sqrtpoly::Answer>);

impl From<sqrtpoly::Answer> for Answer {
    fn from(answer: sqrtpoly::Answer) -> Self {
        Self(Arc::new(answer))
    }
}

#[pymethods]
impl Answer {
    #[getter]
    fn p(&self) -> PyResult<&BigUint> {
        Ok(match &*self.0 {
            Kind::Minimum(found) => found.prime.value(),
            Kind::Lowest(witness) => witness.family().prime().value(),
            Kind::Degrees(found) => found.prime.value(),
            Kind::HalfSums(found) => found.prime.value(),
            _ => return Err(unknown()),
        })
    }

    /// The kind of answer, and its fields or its one value.
    fn fields(&self, py: Python<'_>) -> PyResult<(&'static str, Py<PyAny>)> {
        Ok(match &*self.0 {
            Kind::Minimum(found) => ("minimum", MinimumFields::from(found).into_py_any(py)?),
            Kind::Lowest(witness) => ("lowest", polynomial(witness).into_py_any(py)?),
            Kind::Degrees(found) => ("degrees", DegreesFields::from(found).into_py_any(py)?),
            Kind::HalfSums(found) => ("halfsum", (&found.count).into_py_any(py)?),
            _ => return Err(unknown()),
        })
    }

    /// The answer as the command writes it.
    fn write(&self, py: Python<'_>, format: String) -> PyResult<String> {
        let answer = self.0.clone();
        interruptible(py, move || embed::write_answer((*answer).clone(), &format))
    }
}

fn unknown() -> PyErr {
    PyNotImplementedError::new_err("an unknown kind of answer")
}

fn polynomial(witness: &Witness) -> Polynomial {
    witness.polynomial().clone().into()
}

#[derive(IntoPyObject)]
struct MinimumFields<'a> {
    p: &'a BigUint,
    status: &'static str,
    degree: &'a BigUint,
    lower_bound: &'a BigUint,
    count: Option<&'a BigUint>,
    orbits: Option<usize>,
    method: &'static str,
    found_by: Option<&'static str>,
    polynomial: Option<Polynomial>,
    orbit_signs: Vec<String>,
}

impl<'a> From<&'a Minimum> for MinimumFields<'a> {
    fn from(minimum: &'a Minimum) -> Self {
        let mut fields = Self {
            p: minimum.prime.value(),
            status: "bounded",
            degree: &minimum.degree,
            lower_bound: minimum.lower_bound(),
            count: None,
            orbits: None,
            method: minimum.method,
            found_by: None,
            polynomial: minimum.witness.as_ref().map(polynomial),
            orbit_signs: Vec::new(),
        };
        if let Status::Proved { count, orbits, .. } = &minimum.status {
            (fields.status, fields.count) = ("proved", Some(count));
            fields.orbits = Some(orbits.len());
            fields.orbit_signs = orbits.iter().map(ToString::to_string).collect();
        } else if let Status::Bounded { found_by, .. } = &minimum.status {
            fields.found_by = Some(found_by);
        }
        fields
    }
}

#[derive(IntoPyObject)]
struct DegreesFields<'a> {
    p: &'a BigUint,
    order: Option<&'a BigUint>,
    total: &'a BigUint,
    method: &'static str,
    /// Degree, count and expected number, the absent degrees included.
    rows: Vec<(&'a BigUint, &'a BigUint, &'a BigUint)>,
}

impl<'a> From<&'a Distribution> for DegreesFields<'a> {
    fn from(found: &'a Distribution) -> Self {
        let cells = |row: &'a Row| (&row.degree, &row.count, &row.expected);
        Self {
            p: found.prime.value(),
            order: found.order.as_ref(),
            total: &found.total,
            method: found.method,
            rows: found.rows.iter().chain(&found.absent).map(cells).collect(),
        }
    }
}
