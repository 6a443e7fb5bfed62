//! Expressions in one variable, expanded as they are read.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = factor (("*" | "/" | nothing) factor)*
//! factor  = ("+" | "-")* atom ("^" integer | superscript)?
//! atom    = number | variable | call | "(" sum ")" | "{" sum "}" | "\frac{" sum "}{" sum "}"
//! ```
//!
//! Factors join with nothing between them only on one line, and only if the second is no number.
//! Otherwise a lost operator or a lost line break would read as a product.

use num_bigint::{BigInt, BigUint};

use super::Reader;
use super::tokens::{self, expect, next, skip};
use crate::field::Int;
use crate::field::integer::Integers;
use crate::field::scan::{self, Fault, Read, accept, brief};
use crate::poly::arithmetic::{Sum, Terms};

impl<'a, T: Int> Reader<'a, T> {
    pub(super) fn integers(&self) -> Integers<'a> {
        Integers {
            in_list: false,
            p: Some(self.prime.value()),
        }
    }

    pub(super) fn sum(&mut self, input: &mut &'a str, depth: usize) -> Read<Terms<T>> {
        let mut sum = Sum::new();
        loop {
            let start = *input;
            let terms = self.product(input, depth)?;
            self.arithmetic
                .add(&mut sum, terms)
                .map_err(Fault::at(start))?;
            // The sign stays in the input, for the first factor of the next product.
            if next(input, winnow::combinator::peek(scan::sign)).is_none() {
                return self.arithmetic.total(sum).map_err(Fault::at(input));
            }
        }
    }

    fn product(&mut self, input: &mut &'a str, depth: usize) -> Read<Terms<T>> {
        let mut product = self.factor(input, depth)?;
        let mut after_division = false;
        loop {
            let mut rest = *input;
            let line_ended = skip(&mut rest);
            let divides = accept(&mut rest, '/').is_some();
            if !divides && accept(&mut rest, scan::times).is_none() {
                if line_ended || !tokens::starts_factor(rest) {
                    return Ok(product);
                }
                if rest.len() < input.len() && scan::sees(rest, tokens::equation_number) {
                    return Err(Fault::input(
                        rest,
                        "this may be a factor or the number of an equation; write * before it, or remove it",
                    ));
                }
                if after_division && rest.len() == input.len() {
                    return Err(Fault::input(
                        rest,
                        "a/bc can mean (a/b)*c or a/(b*c); write the one you mean",
                    ));
                }
            }
            *input = rest;
            let mut factor = self.factor(input, depth)?;
            if divides {
                factor = self.arithmetic.invert(&factor).map_err(Fault::at(rest))?;
            }
            product = self
                .arithmetic
                .multiply(&product, &factor)
                .map_err(Fault::at(rest))?;
            after_division = divides;
        }
    }

    fn factor(&mut self, input: &mut &'a str, depth: usize) -> Read<Terms<T>> {
        let negative = signs(input)?;
        let start = *input;
        let mut value = self.atom(input, depth)?;
        let atom = &start[..start.len() - input.len()];
        if let Some(exponent) = self.exponent(input, depth)? {
            self.variable_is_certain |= self.variable == Some(atom);
            value = self
                .arithmetic
                .power(value, &exponent)
                .map_err(Fault::at(start))?;
        }
        if negative {
            self.arithmetic.negate(&mut value);
        }
        Ok(value)
    }

    fn exponent(&self, input: &mut &str, depth: usize) -> Read<Option<BigInt>> {
        if next(input, scan::caret).is_some() {
            skip(input);
            return self.integers().power(input, depth).map(Some);
        }
        let mut rest = input.trim_start_matches(|c| scan::is_blank(c) && c != '\n');
        let exponent = scan::superscript(&mut rest)?;
        if exponent.is_some() {
            *input = rest;
        }
        Ok(exponent.map(BigInt::from))
    }

    fn atom(&mut self, input: &mut &'a str, depth: usize) -> Read<Terms<T>> {
        let start = *input;
        if let Some(number) = scan::natural(input)? {
            self.coefficient_modulus(input)?;
            return Ok(self.arithmetic.monomial(&BigUint::ZERO, &number));
        }
        if let Some(closing) = accept(input, scan::opening) {
            return self.enclosed(input, closing, depth);
        }
        if accept(input, scan::fraction).is_some() {
            let numerator = self.enclosed(input, '}', depth)?;
            expect(input, '{')?;
            let denominator = self.enclosed(input, '}', depth)?;
            let inverse = self
                .arithmetic
                .invert(&denominator)
                .map_err(Fault::at(start))?;
            return self
                .arithmetic
                .multiply(&numerator, &inverse)
                .map_err(Fault::at(start));
        }
        accept(input, tokens::module);
        let Some(name) = accept(input, tokens::name) else {
            return Err(match input.chars().next() {
                None => Fault::input(
                    input,
                    "the text ends after an operator or a bracket, where a term is needed",
                ),
                Some(_) => Fault::expected(input, "a number, a variable or a bracket"),
            });
        };
        if let Some(value) = self.call(name, start, input, depth)? {
            return Ok(value);
        }
        self.use_variable(name, start)?;
        Ok(vec![(T::one(), T::one())])
    }

    /// A sum and the bracket that closes it.
    fn enclosed(&mut self, input: &mut &'a str, closing: char, depth: usize) -> Read<Terms<T>> {
        let value = self.sum(input, scan::deeper(input, depth)?)?;
        expect(input, closing)?;
        Ok(value)
    }

    pub(super) fn use_variable(&mut self, name: &'a str, at: &str) -> Read<()> {
        let first = *self.variable.get_or_insert(name);
        if first == name {
            return Ok(());
        }
        let hint = if looks_damaged(name) {
            "; if a ^ was lost in copying, put it back"
        } else {
            ""
        };
        Err(Fault::input(
            at,
            format!(
                "`{}` is a second variable, after `{}`{hint}",
                brief(&name),
                brief(&first)
            ),
        ))
    }
}

/// Whether `name` is like `x18`, which is what a PDF leaves of x^18.
pub(super) fn looks_damaged(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < name.len() && stem.ends_with(tokens::is_letter)
}

/// Reads any signs up to an operand, and says whether they negate it.
fn signs(input: &mut &str) -> Read<bool> {
    let (mut negative, mut after_minus) = (false, false);
    loop {
        let line_ended = skip(input);
        let start = *input;
        let Some(minus) = accept(input, scan::sign) else {
            return Ok(negative);
        };
        if after_minus && line_ended {
            return Err(Fault::input(
                start,
                "a sign on both sides of a line break may be one sign repeated; keep one",
            ));
        }
        negative ^= minus;
        after_minus = minus;
    }
}
