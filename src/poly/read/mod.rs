//! Reading polynomials as people paste them.
//!
//! A text is JSON, a bare list of coefficients, or statements. Statements hold expressions, and
//! expressions hold the calls by which other systems name a modulus or an order of coefficients.
//! Whatever could be read in two ways is refused.

mod calls;
mod expression;
mod json;
mod lists;
mod moduli;
mod prompts;
mod prose;
mod statement;
mod tokens;

use std::borrow::Cow;

use num_bigint::BigInt;

use super::arithmetic::{Arithmetic, Terms};
use super::{Function, Polynomial};
use crate::field::scan::{brief, is_blank};
use crate::field::{Int, Prime};
use crate::{Error, Result};

/// The order of a list of coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Ascending,
    Descending,
}

impl Polynomial {
    /// Reads one polynomial, as PARI/GP, Sage, SymPy, Magma, Mathematica, FLINT, galois, LaTeX or
    /// the `sqrtpoly` command writes it. A modulus in the text must be `prime`.
    ///
    /// A bare list of coefficients is refused, as systems disagree on its order; pass it to
    /// [`Self::from_terms`].
    ///
    /// ```
    /// use sqrtpoly::{Polynomial, Prime};
    ///
    /// let p = Prime::try_from(13)?;
    /// let f = Polynomial::parse(&p, "f(t) = t²(3t³ − 2);")?;
    /// assert_eq!(f, Polynomial::parse(&p, "Mod(3, 13)*x^5 + Mod(11, 13)*x^2")?);
    /// assert!(Polynomial::parse(&p, "Mod(3, 17)*x^5").is_err());
    /// # Ok::<(), sqrtpoly::Error>(())
    /// ```
    pub fn parse(prime: &Prime, text: &str) -> Result<Self> {
        only_one(functions(prime, text, None)?).map(Function::reduce)
    }
}

/// The polynomials of `text`; there is at least one. `order` is that of a bare list.
pub(crate) fn functions(prime: &Prime, text: &str, order: Option<Order>) -> Result<Vec<Function>> {
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches(is_blank);
    let has_bare_returns = text.contains('\r') && !text.contains('\n');
    let text = if has_bare_returns {
        Cow::Owned(text.replace('\r', "\n"))
    } else {
        Cow::Borrowed(text)
    };
    let functions = match prime.to_u64() {
        Some(_) => Reader::<u64>::new(prime, &text).document(&text, order),
        None => Reader::<num_bigint::BigUint>::new(prime, &text).document(&text, order),
    }?;
    if functions.is_empty() {
        return Err(Error::Input("the input holds no polynomial".into()));
    }
    Ok(functions)
}

pub(crate) fn only_one(functions: Vec<Function>) -> Result<Function> {
    let [function] = functions.try_into().map_err(|all: Vec<_>| {
        Error::Input(format!(
            "the input holds {} polynomials where one is needed",
            all.len()
        ))
    })?;
    Ok(function)
}

/// Refuses a modulus named in a text, unless it is the prime.
pub(crate) fn expect_modulus(prime: &Prime, modulus: &BigInt) -> Result<()> {
    if modulus.to_biguint().as_ref() == Some(prime.value()) {
        return Ok(());
    }
    Err(Error::Input(format!(
        "the text says the modulus is {}, but P is {}",
        brief(modulus),
        brief(prime)
    )))
}

/// The text inside a pair of quotes, which a string's `repr` and the Windows shell leave around it.
fn unquoted(text: &str) -> &str {
    let pairs = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')];
    let inside = |(opening, closing)| {
        text.trim_start_matches(is_blank)
            .strip_prefix::<char>(opening)?
            .strip_suffix::<char>(closing)
    };
    pairs
        .into_iter()
        .find_map(inside)
        .map_or(text, |text| text.trim_end_matches(is_blank))
}

struct Reader<'a, T> {
    prime: &'a Prime,
    arithmetic: Arithmetic<T>,
    /// The variable of the polynomial being read.
    variable: Option<&'a str>,
    /// Whether the variable was declared or has had an exponent, so that `x3` is not a damaged `x^3`.
    variable_is_certain: bool,
    /// The name that a declaration gave to the ring of polynomials.
    ring: Option<&'a str>,
    /// The name that a declaration gave to the field.
    field_alias: Option<&'a str>,
}

impl<'a, T: Int> Reader<'a, T> {
    fn new(prime: &'a Prime, text: &str) -> Self {
        let arithmetic = Arithmetic::new(prime, text.len());
        Self {
            prime,
            arithmetic,
            variable: None,
            variable_is_certain: false,
            ring: None,
            field_alias: None,
        }
    }

    fn document(&mut self, text: &'a str, order: Option<Order>) -> Result<Vec<Function>> {
        if json::is_json(text) {
            return self.json(text);
        }
        let text = unquoted(text);
        let read = match self.bare_list(text, order) {
            Ok(Some(terms)) => Ok(vec![self.finish(terms)]),
            Ok(None) => self.statements(text),
            Err(fault) => Err(fault),
        };
        read.map_err(|fault| fault.locate(text))
    }

    /// Ends one polynomial.
    fn finish(&mut self, terms: Terms<T>) -> Function {
        (self.variable, self.variable_is_certain) = (None, false);
        let has_pole = std::mem::take(&mut self.arithmetic.has_pole);
        Function {
            prime: self.prime.clone(),
            terms: T::pack(terms),
            has_pole,
        }
    }
}
