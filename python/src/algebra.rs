//! Primes and polynomials.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use sqrtpoly::cli::embed;
use sqrtpoly::{BigUint, Family, Notation, PrimeList, Result, SignVector, Tree, Verdict};

use crate::call::{Call, interruptible};

/// A value costs about the terms times the square of the prime's bits. Below this it takes
/// milliseconds at most, and a thread would cost more than it gives.
const QUICK_VALUE: u64 = 1 << 22;

/// The odd primes of a list such as `5..200, 2^61-1`.
#[pyfunction]
pub fn primes(py: Python<'_>, text: String) -> PyResult<Vec<BigUint>> {
    let call = Call::plain();
    let cancelled = call.cancelled();
    call.run(py, move |_| {
        let list: PrimeList = text.parse()?;
        let wanted = list.iter().take_while(|_| !cancelled.load(Relaxed));
        Ok(wanted.map(|prime| prime.value().clone()).collect())
    })
}

#[pyclass(frozen, module = "sqrtpoly._native")]
pub struct Prime(pub sqrtpoly::Prime);

#[pymethods]
impl Prime {
    #[new]
    fn new(py: Python<'_>, text: String) -> PyResult<Self> {
        interruptible(py, move || text.parse().map(Self))
    }

    #[getter]
    fn value(&self) -> &BigUint {
        self.0.value()
    }

    #[getter]
    fn tonelli_shanks_order(&self) -> BigUint {
        Family::tonelli_shanks(&self.0).order().clone()
    }

    /// The polynomial of `signs`, by default all +, in the family of `order`.
    fn polynomial(
        &self,
        py: Python<'_>,
        order: BigUint,
        signs: Option<String>,
    ) -> PyResult<Polynomial> {
        self.with(py, move |prime| {
            let family = Family::new(prime, order)?;
            let signs = signs.map_or_else(|| family.all_plus(), |text| text.parse())?;
            family.polynomial(&signs).map(Polynomial::from)
        })
    }

    /// The sum of pairs (exponent, coefficient), neither of them negative.
    fn sum(&self, py: Python<'_>, terms: &Bound<'_, PyAny>) -> PyResult<Polynomial> {
        let terms: Vec<(BigUint, BigUint)> = (terms.try_iter()?)
            .map(|term| term?.extract())
            .collect::<PyResult<_>>()?;
        self.with(py, |prime| {
            Ok(sqrtpoly::Polynomial::from_terms(prime, terms).into())
        })
    }

    fn read(
        &self,
        py: Python<'_>,
        text: String,
        coefficients: Option<String>,
    ) -> PyResult<Polynomial> {
        self.with(py, move |prime| {
            embed::read(prime, &text, coefficients.as_deref()).map(Polynomial::from)
        })
    }

    fn read_file(
        &self,
        py: Python<'_>,
        path: PathBuf,
        coefficients: Option<String>,
    ) -> PyResult<Vec<Polynomial>> {
        self.with(py, move |prime| {
            let all = embed::read_file(prime, &path, coefficients.as_deref())?;
            Ok(all.into_iter().map(Polynomial::from).collect())
        })
    }

    fn evaluate(
        &self,
        py: Python<'_>,
        text: String,
        coefficients: Option<String>,
        a: BigUint,
    ) -> PyResult<BigUint> {
        self.with(py, move |prime| {
            embed::evaluate(prime, &text, coefficients.as_deref(), &a)
        })
    }
}

impl Prime {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&sqrtpoly::Prime) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let prime = self.0.clone();
        interruptible(py, move || work(&prime))
    }
}

#[pyclass(frozen, eq, hash, module = "sqrtpoly._native")]
#[derive(PartialEq, Hash)]
pub struct Polynomial(Arc<sqrtpoly::Polynomial>);

impl From<sqrtpoly::Polynomial> for Polynomial {
    fn from(f: sqrtpoly::Polynomial) -> Self {
        Self(Arc::new(f))
    }
}

#[pymethods]
impl Polynomial {
    #[getter]
    fn p(&self) -> &BigUint {
        self.0.prime().value()
    }

    #[getter]
    fn degree(&self) -> Option<BigUint> {
        self.0.degree()
    }

    #[getter]
    fn term_count(&self) -> usize {
        self.0.terms().len()
    }

    fn terms<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        // A word becomes an int several times faster than a big number does.
        let int = |n: BigUint| match u64::try_from(&n) {
            Ok(word) => word.into_bound_py_any(py),
            Err(_) => n.into_bound_py_any(py),
        };
        let terms = PyDict::new(py);
        for (exponent, coefficient) in self.0.terms() {
            py.check_signals()?;
            terms.set_item(int(exponent)?, int(coefficient)?)?;
        }
        Ok(terms)
    }

    fn value(&self, py: Python<'_>, a: BigUint) -> PyResult<BigUint> {
        match self.term_count() as u64 * self.p().bits().pow(2) {
            ..QUICK_VALUE => Ok(self.0.eval(&a)),
            _ => self.with(py, move |f| Ok(f.eval(&a))),
        }
    }

    /// An expression for `text` and `latex`, and a definition of f for `gp` and `sage`.
    fn write(&self, py: Python<'_>, format: String) -> PyResult<String> {
        self.with(py, move |f| match format.as_str() {
            "text" => Ok(f.to_string()),
            "latex" => Ok(f.display(Notation::Latex).to_string()),
            _ => embed::write_definition(f, &format),
        })
    }

    /// A counterexample, or else the fields of `Check` that a valid polynomial has.
    fn check(&self, py: Python<'_>) -> PyResult<(Option<BigUint>, Option<Structure>)> {
        self.with(py, |f| match f.check()? {
            Verdict::Valid { family, signs, .. } => {
                Ok((None, Some(Structure::new(f, &family, &signs)?)))
            }
            Verdict::Invalid { counterexample, .. } => Ok((Some(counterexample), None)),
            _ => unreachable!("a polynomial is valid or not"),
        })
    }

    fn tree(&self, py: Python<'_>) -> PyResult<Node> {
        self.with(py, |f| f.tree().map(Node::from))
    }
}

impl Polynomial {
    fn with<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&sqrtpoly::Polynomial) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let f = self.0.clone();
        interruptible(py, move || work(&f))
    }
}

#[derive(IntoPyObject)]
struct Structure {
    signs: Option<String>,
    alternating_order: usize,
    tonelli_shanks: bool,
    family_signs: String,
    family_root: BigUint,
    orbit_size: usize,
    orbit_representative: String,
    drops_before_last_gluing: Option<bool>,
}

impl Structure {
    fn new(f: &sqrtpoly::Polynomial, family: &Family, signs: &SignVector) -> Result<Self> {
        Ok(Self {
            signs: family.full_signs(signs).ok().map(|all| all.to_string()),
            alternating_order: signs.len(),
            tonelli_shanks: family.is_tonelli_shanks(),
            family_signs: signs.to_string(),
            family_root: family.root()?,
            orbit_size: 2 * signs.len(),
            orbit_representative: signs.orbit_representative().to_string(),
            drops_before_last_gluing: embed::drops_before_last_gluing(f),
        })
    }
}

#[derive(IntoPyObject)]
struct Node {
    level: u32,
    index: BigUint,
    size: BigUint,
    constant: BigUint,
    drops: bool,
    polynomial: Polynomial,
    children: Vec<Node>,
}

impl From<Tree> for Node {
    fn from(tree: Tree) -> Self {
        Self {
            level: tree.coset.level(),
            index: tree.coset.index().clone(),
            size: tree.coset.size().clone(),
            constant: tree.coset.constant(),
            drops: tree.degree_drops(),
            polynomial: tree.polynomial.into(),
            children: tree.children.into_iter().map(Self::from).collect(),
        }
    }
}
