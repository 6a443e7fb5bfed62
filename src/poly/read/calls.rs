//! The calls that other systems wrap around a polynomial: `Mod(…, 41)`, `Poly(…, x, modulus=41)`,
//! `nmod_poly([…], 41)` and the like. The system's name for the call fixes the order of a list.

use winnow::combinator::{alt, opt, peek, terminated};
use winnow::prelude::*;
use winnow::token::one_of;

use super::tokens::{self, expect, keyword, next, skip};
use super::{Order, Reader, expect_modulus};
use crate::field::Int;
use crate::field::scan::{self, Fault, Read, Token, accept, blanks, brief, sees};
use crate::poly::arithmetic::Terms;

/// The name of a finite field, up to the bracket before its size.
pub(super) fn field_name(input: &mut &str) -> Token<()> {
    let name = alt((
        "GF",
        "FF",
        "FiniteField",
        "Zmod",
        "Integers",
        "IntegerModRing",
        "fmpz_mod_poly_ctx",
    ));
    (name, '(').void().parse_next(input)
}

impl<'a, T: Int> Reader<'a, T> {
    /// Reads a call of `name`, which began at `start`, or gives `None` if `name` is a variable.
    pub(super) fn call(
        &mut self,
        name: &str,
        start: &'a str,
        input: &mut &'a str,
        depth: usize,
    ) -> Read<Option<Terms<T>>> {
        if !input.starts_with(['(', '[', '{']) {
            return Ok(None);
        }
        let order = match name {
            "Poly" | "Pol" => Some(Order::Descending),
            "Polrev" | "nmod_poly" | "fmpz_poly" | "fmpz_mod_poly" | "Polynomial" => {
                Some(Order::Ascending)
            }
            "Mod" | "mod" | "PolynomialMod" | "lift" | "centerlift" => None,
            _ if self.ring == Some(name) => Some(Order::Ascending),
            _ if sees(start, field_name) => {
                *input = start;
                self.field(input)?;
                None
            }
            _ if name.chars().count() == 1 || self.variable == Some(name) => return Ok(None),
            _ => {
                return Err(Fault::input(
                    start,
                    format!(
                        "`{}` is not a function that a polynomial can hold",
                        brief(&name)
                    ),
                ));
            }
        };
        let closing = accept(input, alt(('('.value(')'), '['.value(']'))));
        let closing = closing.ok_or_else(|| Fault::expected(input, "'('"))?;
        let depth = scan::deeper(input, depth)?;
        let value = match order {
            Some(order) if next(input, '[').is_some() => {
                let coefficients = self.coefficients(input, Some(']'), depth)?;
                self.polynomial_of(coefficients, order)
                    .map_err(Fault::at(start))?
            }
            _ => self.sum(input, depth)?,
        };
        while next(input, ',').is_some() {
            skip(input);
            if matches!(name, "Mod" | "mod" | "PolynomialMod" | "nmod_poly") {
                self.modulus(input)?;
            } else {
                self.option(input)?;
            }
        }
        expect(input, closing)?;
        Ok(Some(value))
    }

    /// An argument after the polynomial: its variable, its field or its modulus.
    fn option(&mut self, input: &mut &'a str) -> Read<()> {
        let start = *input;
        let quote = || opt(one_of(['\'', '"']));
        if accept(input, (keyword("modulus"), blanks, '=')).is_some() {
            return self.modulus(input);
        }
        accept(
            input,
            (
                alt((keyword("domain"), keyword("field"))),
                blanks,
                '=',
                blanks,
            ),
        );
        accept(input, quote());
        if sees(input, field_name) {
            self.field(input)?;
        } else if accept(input, alt((keyword("ZZ"), keyword("QQ")))).is_none() {
            let variable = accept(
                input,
                terminated(tokens::name, peek((quote(), blanks, one_of([',', ')'])))),
            );
            self.use_variable(
                variable
                    .ok_or_else(|| Fault::expected(start, "a variable, a field or a modulus"))?,
                start,
            )?;
            self.variable_is_certain = true;
        }
        accept(input, quote());
        Ok(())
    }

    /// A field such as `GF(41)`.
    pub(super) fn field(&self, input: &mut &str) -> Read<()> {
        accept(input, field_name);
        self.modulus(input)?;
        expect(input, ')')
    }

    /// An integer expression that must be the prime.
    pub(super) fn modulus(&self, input: &mut &str) -> Read<()> {
        skip(input);
        let start = *input;
        expect_modulus(self.prime, &self.integers().sum(input, 0)?).map_err(Fault::at(start))
    }
}
