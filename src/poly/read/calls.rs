//! The calls that other systems wrap around a polynomial: `Mod(…, 41)`, `Poly(…, x, modulus=41)`,
//! `nmod_poly([…], 41)` and the like. The system's name for the call fixes the order of a list.

use winnow::combinator::{alt, opt, peek, terminated};
use winnow::prelude::*;
use winnow::token::one_of;

use super::moduli::field_name;
use super::tokens::{self, expect, keyword, next, skip};
use super::{Order, Reader};
use crate::field::Int;
use crate::field::scan::{self, Fault, Read, accept, blanks, brief, sees};
use crate::poly::arithmetic::Terms;

impl<'a, T: Int> Reader<'a, T> {
    /// Reads a call of `name`, which began at `start`, or gives `None` if `name` is a variable.
    pub(super) fn call(
        &mut self,
        name: &str,
        start: &'a str,
        input: &mut &'a str,
        depth: usize,
    ) -> Read<Option<Terms<T>>> {
        if self.ring == Some(name) && accept(input, (blanks, '!', blanks, '[')).is_some() {
            return self
                .list(input, Order::Ascending, scan::deeper(input, depth)?)
                .map(Some);
        }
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
            _ if self.field_alias == Some(name) => None,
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
        if name == "Polynomial" && self.field(input)? {
            expect(input, ',')?;
        }
        let value = match order {
            Some(order) if next(input, '[').is_some() => self.list(input, order, depth)?,
            _ => self.sum(input, depth)?,
        };
        while next(input, ',').is_some() {
            skip(input);
            if matches!(name, "Mod" | "mod" | "PolynomialMod" | "nmod_poly") {
                if !self.vanishing_polynomial(input, depth)? {
                    self.modulus(input)?;
                }
            } else {
                self.option(input)?;
            }
        }
        expect(input, closing)?;
        Ok(Some(value))
    }

    /// The rest of a list of coefficients in square brackets.
    fn list(&mut self, input: &mut &'a str, order: Order, depth: usize) -> Read<Terms<T>> {
        let start = *input;
        let coefficients = self.coefficients(input, Some(']'), depth)?;
        self.polynomial_of(coefficients, order)
            .map_err(Fault::at(start))
    }

    /// An argument after the polynomial: its variable, its field or its modulus.
    fn option(&mut self, input: &mut &'a str) -> Read<()> {
        let start = *input;
        let quote = || opt(one_of(['\'', '"']));
        if accept(input, (keyword("modulus"), blanks, '=')).is_some() {
            return self.modulus(input);
        }
        if accept(input, ("symmetric=", alt(("True", "False")))).is_some() {
            return Ok(());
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
        if !self.field(input)? && accept(input, tokens::rationals).is_none() {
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
}
