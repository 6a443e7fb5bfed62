//! The command's readers and writers on strings, for the Python package. This is not a stable
//! interface. Nothing here writes to standard output or touches a signal handler.

use std::ffi::OsString;
use std::path::Path;

use clap::ValueEnum;
use num_bigint::BigUint;

use super::algebra::Source;
use super::input::read_text;
use super::output::Output;
use super::{Cli, arguments, dispatch, search};
use crate::poly::Function;
use crate::poly::read::only_one;
use crate::{Answer, Error, Polynomial, Prime, Result};

/// The output of a command that needs no search. `args` leave out the program's name.
pub fn capture(args: Vec<OsString>) -> Result<String> {
    Output::capture(|out| {
        match arguments::parse::<Cli>(["sqrtpoly".into()].into_iter().chain(args)) {
            Ok(cli) => dispatch(cli, out),
            Err(error) => arguments::explain(&error, out),
        }
    })
}

/// An answer as the command writes it with `--format`.
pub fn write_answer(answer: Answer, format: &str) -> Result<String> {
    Output::capture(|out| {
        out.format = choose("format", format)?;
        search::write(Ok(answer), false, out)
    })
}

/// The lines of a report that define the polynomial as f.
pub fn write_definition(f: &Polynomial, format: &str) -> Result<String> {
    Output::capture(|out| {
        out.format = choose("format", format)?;
        out.polynomial("f", f)
    })
}

/// The one polynomial of `text`. `coefficients` is the order of a bare list.
pub fn read(prime: &Prime, text: &str, coefficients: Option<&str>) -> Result<Polynomial> {
    only_one(functions(prime, text, coefficients)?).map(Function::reduce)
}

/// The polynomials of a file, as `check --file` reads them.
pub fn read_file(
    prime: &Prime,
    path: &Path,
    coefficients: Option<&str>,
) -> Result<Vec<Polynomial>> {
    let functions = functions(prime, &read_text(path)?, coefficients)?;
    Ok(functions.into_iter().map(Function::reduce).collect())
}

/// The value at `a` of the polynomial as it is written, with no reduction modulo x^r − 1.
pub fn evaluate(
    prime: &Prime,
    text: &str,
    coefficients: Option<&str>,
    a: &BigUint,
) -> Result<BigUint> {
    (only_one(functions(prime, text, coefficients)?)?.eval(a))
        .ok_or_else(|| Error::Input("a negative power has no value at 0".into()))
}

/// The field of `check` of this name, which is `None` where the tree is past its limits.
pub fn drops_before_last_gluing(f: &Polynomial) -> Option<bool> {
    f.expect_small_tree().ok()?;
    f.drops_before_last_gluing().ok()
}

fn functions(prime: &Prime, text: &str, coefficients: Option<&str>) -> Result<Vec<Function>> {
    let coefficients = coefficients
        .map(|name| choose("order of coefficients", name))
        .transpose()?;
    Source { coefficients }.parse(prime, text)
}

fn choose<T: ValueEnum>(what: &str, name: &str) -> Result<T> {
    T::from_str(name, false).map_err(|_| {
        let values = T::value_variants().iter().filter_map(T::to_possible_value);
        let names: Vec<_> = values.map(|value| value.get_name().to_owned()).collect();
        Error::Input(format!(
            "there is no {what} {name:?}; choose from {}",
            names.join(", ")
        ))
    })
}
