//! Writing a polynomial for people, for LaTeX and for computer algebra systems.

use std::fmt::{self, Display, Formatter};

use serde::{Serialize, Serializer};

use super::Polynomial;
use crate::field::{Int, Pairs};

/// Interpreters recurse once for each `+` of a sum, so longer sums are written as sums of sums.
const GROUP: usize = 256;

/// TeX reads a line at a time into a buffer of fixed size.
const LATEX_TERMS_PER_LINE: usize = 16;

/// A way to write a polynomial. Each gives an expression in x with integer coefficients.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `26x^18 + x + 3`
    Text,
    /// `26x^{18} + x + 3`
    Latex,
    /// `26*x^18 + x + 3`, for PARI/GP, Sage and Magma.
    Code,
}

impl Polynomial {
    /// The polynomial in `notation`, highest term first. `Display` uses [`Notation::Text`].
    ///
    /// ```
    /// use sqrtpoly::{Notation, Polynomial, Prime};
    ///
    /// let f = Polynomial::from_terms(&Prime::try_from(41)?, [(18u32, 26u32), (1, 1)]);
    /// assert_eq!(f.display(Notation::Latex).to_string(), "26x^{18} + x");
    /// # Ok::<(), sqrtpoly::Error>(())
    /// ```
    pub fn display(&self, notation: Notation) -> impl Display + '_ {
        Written(self, notation)
    }
}

impl Display for Polynomial {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.display(Notation::Text).fmt(f)
    }
}

struct Written<'a>(&'a Polynomial, Notation);

impl Display for Written<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.pairs() {
            Pairs::Word(terms) => write_sum(f, terms, self.1),
            Pairs::Big(terms) => write_sum(f, terms, self.1),
        }
    }
}

fn write_sum<T: Int>(f: &mut Formatter<'_>, terms: &[(T, T)], notation: Notation) -> fmt::Result {
    if terms.is_empty() {
        return f.write_str("0");
    }
    let mut group = 1;
    while notation == Notation::Code && group * GROUP < terms.len() {
        group *= GROUP;
    }
    for (i, part) in terms.chunks(group).enumerate() {
        if i > 0 {
            let new_line = notation == Notation::Latex && i % LATEX_TERMS_PER_LINE == 0;
            f.write_str(if new_line { " +\n" } else { " + " })?;
        }
        if let [(exponent, coefficient)] = part {
            write_term(f, exponent, coefficient, notation)?;
        } else {
            f.write_str("(")?;
            write_sum(f, part, notation)?;
            f.write_str(")")?;
        }
    }
    Ok(())
}

fn write_term<T: Int>(
    f: &mut Formatter<'_>,
    exponent: &T,
    coefficient: &T,
    notation: Notation,
) -> fmt::Result {
    if exponent.is_zero() {
        return write!(f, "{coefficient}");
    }
    if !coefficient.is_one() {
        write!(f, "{coefficient}")?;
        if notation == Notation::Code {
            f.write_str("*")?;
        }
    }
    match notation {
        _ if exponent.is_one() => f.write_str("x"),
        Notation::Latex => write!(f, "x^{{{exponent}}}"),
        Notation::Text | Notation::Code => write!(f, "x^{exponent}"),
    }
}

/// A polynomial serialises as its terms: pairs of decimal strings, highest exponent first.
impl Serialize for Polynomial {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn pair<T: Int>((exponent, coefficient): &(T, T)) -> [String; 2] {
            [exponent.to_string(), coefficient.to_string()]
        }
        match self.pairs() {
            Pairs::Word(terms) => serializer.collect_seq(terms.iter().map(pair)),
            Pairs::Big(terms) => serializer.collect_seq(terms.iter().map(pair)),
        }
    }
}
