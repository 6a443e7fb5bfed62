//! `sqrtpoly._native`: the library behind plain arguments and results. The classes and functions
//! that people use are written in Python on top of it, and `_native.pyi` has the types.

mod algebra;
mod answer;
mod call;
mod question;
mod remote;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::algebra::{Polynomial, Prime, primes};
    #[pymodule_export]
    use crate::answer::Answer;
    #[pymodule_export]
    use crate::call::Call;
    #[pymodule_export]
    use crate::question::{Question, merge};
    #[pymodule_export]
    use crate::remote::{Coordinator, Executor};

    #[pymodule_export]
    const VERSION: &str = sqrtpoly::remote::VERSION;

    /// Runs the command, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, args: Vec<OsString>) -> u8 {
        py.detach(|| sqrtpoly::cli::run(args))
    }

    /// The output of a command that needs no search.
    #[pyfunction]
    fn capture(py: Python<'_>, args: Vec<OsString>) -> PyResult<String> {
        crate::call::interruptible(py, || sqrtpoly::cli::embed::capture(args))
    }
}
