//! Lists of coefficients. FLINT and Sage put the constant first, while GP, SymPy and galois put it
//! last, so a bare list is read only when its order is given.

use num_bigint::BigUint;
use winnow::combinator::alt;
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

use super::tokens::{next, skip};
use super::{Order, Reader, expect_modulus};
use crate::Result;
use crate::field::scan::{self, Fault, Read, accept, is_blank, is_minus, sees};
use crate::field::{Int, read_integer};
use crate::poly::arithmetic::{Sum, Terms};
use crate::poly::term_limit;

impl<'a, T: Int> Reader<'a, T> {
    /// The polynomial of a text that is only a list, or `None` for any other text.
    pub(super) fn bare_list(
        &mut self,
        text: &'a str,
        order: Option<Order>,
    ) -> Read<Option<Terms<T>>> {
        let start = text.trim_start_matches(is_blank);
        let input = &mut &*start;
        let is_flint = self.flint_header(input)?;
        if !is_flint && !is_list(start) {
            return Ok(None);
        }
        let order = if is_flint {
            Some(Order::Ascending)
        } else {
            order
        };
        let order = order.ok_or_else(|| {
            let cause = "the order of a bare list of coefficients is not known; give --coefficients ascending or descending";
            Fault::input(start, cause)
        })?;
        let closing = accept(input, alt((scan::opening, '['.value(']'))));
        let coefficients = self.coefficients(input, closing, 0)?;
        next(input, one_of([';', '.']));
        skip(input);
        if !input.is_empty() {
            return Err(Fault::expected(input, "the end of the list"));
        }
        self.polynomial_of(coefficients, order)
            .map(Some)
            .map_err(Fault::at(start))
    }

    /// Consumes FLINT's "length modulus" and two spaces, if that many numbers follow.
    fn flint_header(&self, input: &mut &str) -> Read<bool> {
        let digits = || take_while(1.., '0'..='9');
        let mut rest = *input;
        let Some((length, _, modulus, _)) = accept(&mut rest, (digits(), ' ', digits(), "  "))
        else {
            return Ok(false);
        };
        if !rest.chars().all(|c| c.is_ascii_digit() || is_blank(c))
            || length.parse() != Ok(rest.split_whitespace().count())
        {
            return Ok(false);
        }
        read_integer(modulus)
            .and_then(|modulus| expect_modulus(self.prime, &modulus))
            .map_err(Fault::at(input))?;
        *input = rest;
        Ok(true)
    }

    /// Constants up to the bracket `closing`, or to the end of the text.
    pub(super) fn coefficients(
        &mut self,
        input: &mut &'a str,
        closing: Option<char>,
        depth: usize,
    ) -> Read<Vec<T>> {
        let has_commas = input
            .split(closing.unwrap_or(']'))
            .next()
            .is_some_and(|list| list.contains(','));
        let mut coefficients = Vec::new();
        loop {
            skip(input);
            if closing.map_or(input.is_empty(), |closing| accept(input, closing).is_some()) {
                return Ok(coefficients);
            }
            if coefficients.len() == term_limit(self.prime) {
                return Err(Fault::limit(
                    input,
                    format!(
                        "the list is longer than the limit of {}",
                        coefficients.len()
                    ),
                ));
            }
            coefficients.push(if has_commas {
                self.constant(input, depth)?
            } else {
                self.number(input)?
            });
            let is_last = closing.map_or(input.is_empty(), |closing| {
                next(&mut &**input, closing).is_some()
            });
            if next(input, one_of([',', ';'])).is_none()
                && !is_last
                && (has_commas || !sees(input, one_of(is_blank)))
            {
                return Err(Fault::expected(input, "a comma or the end of the list"));
            }
        }
    }

    fn constant(&mut self, input: &mut &'a str, depth: usize) -> Read<T> {
        let start = *input;
        match &self.sum(input, depth)?[..] {
            [] => Ok(T::zero()),
            [(exponent, value)] if exponent.is_zero() => Ok(value.clone()),
            _ => Err(Fault::input(
                start,
                "a coefficient in a list must be a number",
            )),
        }
    }

    /// A signed number. Where only spaces split a list, `1 -2` is two coefficients.
    fn number(&self, input: &mut &str) -> Read<T> {
        let negative = accept(input, scan::sign) == Some(true);
        let number = scan::natural(input)?.ok_or_else(|| Fault::expected(input, "a number"))?;
        let field = &self.arithmetic.field;
        let residue = field.reduce(&number);
        Ok(if negative {
            field.neg(&residue)
        } else {
            residue
        })
    }

    pub(super) fn polynomial_of(&self, mut coefficients: Vec<T>, order: Order) -> Result<Terms<T>> {
        if order == Order::Descending {
            coefficients.reverse();
        }
        let mut sum = Sum::new();
        for (exponent, coefficient) in coefficients.iter().enumerate() {
            self.arithmetic.add(
                &mut sum,
                self.arithmetic
                    .monomial(&BigUint::from(exponent), &coefficient.to_big()),
            )?;
        }
        self.arithmetic.total(sum)
    }
}

/// Whether `text` opens a square bracket, or is two or more signed numbers and nothing else.
fn is_list(text: &str) -> bool {
    let inner = text
        .trim_end_matches(';')
        .trim_start_matches(['(', '{'])
        .trim_end_matches([')', '}']);
    let mut items = inner
        .split(|c| is_blank(c) || matches!(c, ',' | ';'))
        .filter(|item| !item.is_empty());
    let is_number = |item: &str| {
        let digits = item.strip_prefix(is_minus).unwrap_or(item);
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    text.starts_with('[') || (items.clone().all(is_number) && items.nth(1).is_some())
}
