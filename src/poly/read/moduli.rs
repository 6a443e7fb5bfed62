//! The places where a text names its prime or its field. Each must agree with the prime in use.

use num_bigint::{BigInt, BigUint};
use winnow::combinator::{alt, not, opt, peek};
use winnow::prelude::*;
use winnow::token::{one_of, take_till};

use super::prompts::equals;
use super::tokens::{
    self, expect, is_letter, is_word, keyword, line_start, name, next, skip, spaces,
};
use super::{Reader, expect_modulus};
use crate::field::Int;
use crate::field::scan::{self, Fault, Read, Token, accept, is_blank, sees};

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
    (opt(tokens::module), name, '(').void().parse_next(input)
}

impl<'a, T: Int> Reader<'a, T> {
    /// A field such as `GF(41)`, or the name that a declaration gave to one, if that starts here.
    pub(super) fn field(&self, input: &mut &str) -> Read<bool> {
        if accept(input, field_name).is_none() {
            return Ok(accept(
                input,
                name.verify(|name: &str| self.field_alias == Some(name)),
            )
            .is_some());
        }
        self.modulus(input)?;
        expect(input, ')').map(|()| true)
    }

    /// An integer expression that must be the prime.
    pub(super) fn modulus(&self, input: &mut &str) -> Read<()> {
        skip(input);
        let start = *input;
        expect_modulus(self.prime, &self.integers().sum(input, 0)?).map_err(Fault::at(start))
    }

    /// x^r − 1, if that starts here. It is the one polynomial modulus that keeps every value at a square.
    pub(super) fn vanishing_polynomial(&mut self, input: &mut &'a str, depth: usize) -> Read<bool> {
        skip(input);
        if self.integers().sum(&mut &**input, depth).is_ok() {
            return Ok(false);
        }
        let start = *input;
        let minus_one = self.prime.value() - 1u8;
        let mut expected = self.arithmetic.monomial(self.prime.r(), &1u8.into());
        expected.extend(self.arithmetic.monomial(&BigUint::ZERO, &minus_one));
        if self.sum(input, depth)? != expected {
            return Err(Fault::input(
                start,
                "a modulus must be P or x^r - 1, for r = (P - 1)/2",
            ));
        }
        Ok(true)
    }

    /// An integer expression that ends with its line, or a term below would be added to it.
    fn integer_on_line(&self, input: &mut &str) -> Read<BigInt> {
        let start = *input;
        let read = self.integers().sum(input, 0);
        if read.is_ok() && !start[..start.len() - input.len()].contains('\n') {
            return read;
        }
        let line = accept(&mut &*start, take_till(0.., ['\n', ';', '$', '&'])).unwrap_or_default();
        let mut after = line;
        let value = self
            .integers()
            .sum(&mut after, 0)
            .map_err(|fault| fault.moved_to(start))?;
        *input = &start[line.len() - after.len()..];
        Ok(value)
    }

    /// `p = 41`, if that starts here. A remark after it is left to the caller.
    pub(super) fn prime_declaration(&self, input: &mut &str) -> Read<bool> {
        let equals = alt(((spaces, equals, spaces).void(), ("  ", spaces).void()));
        let mut rest = *input;
        if accept(&mut rest, (spaces, 'p', equals, peek(one_of('0'..='9')))).is_none() {
            return Ok(false);
        }
        // A polynomial may be named p too. Then a variable follows the first number, or an operator.
        let start = rest;
        let Ok(value) = self.integer_on_line(&mut rest) else {
            return Ok(false);
        };
        let after = line_start(rest)
            .split([';', ':', ',', '#'])
            .next()
            .unwrap_or_default();
        if !(after.trim().is_empty() || is_remark(after)) {
            return Ok(false);
        }
        expect_modulus(self.prime, &value).map_err(Fault::at(start))?;
        *input = rest;
        Ok(true)
    }

    /// `F = GF(41)`, if that starts here.
    pub(super) fn field_declaration(&mut self, input: &mut &'a str) -> Read<bool> {
        let mut rest = *input;
        let Some((alias, ..)) = accept(&mut rest, (name, spaces, equals, spaces)) else {
            return Ok(false);
        };
        if !self.field(&mut rest)? || sees(rest, '(') {
            return Ok(false);
        }
        (self.field_alias, *input) = (Some(alias), rest);
        Ok(true)
    }

    /// `R.<x> = GF(41)[]` or `R<x> := PolynomialRing(GF(41))`, if that starts here.
    pub(super) fn ring_declaration(&mut self, input: &mut &'a str) -> Read<bool> {
        let Some((ring, ..)) = accept(
            input,
            (name, opt('.'), '<', name, '>', spaces, equals, spaces),
        ) else {
            return Ok(false);
        };
        let closing = if accept(input, "PolynomialRing(").is_some() {
            ')'
        } else {
            ']'
        };
        if !self.field(input)? && accept(input, tokens::rationals).is_none() {
            return Err(Fault::expected(input, "a field such as GF(41)"));
        }
        accept(input, take_till(0.., [closing, '\n']));
        expect(input, closing)?;
        self.ring = Some(ring);
        Ok(true)
    }

    /// The ` mod 41` that SymPy's rings write after each coefficient, if it starts here.
    pub(super) fn coefficient_modulus(&self, input: &mut &str) -> Read<()> {
        let mut rest = *input;
        if accept(&mut rest, " mod ").is_none() {
            return Ok(());
        }
        let start = rest;
        if let Some(modulus) = scan::natural(&mut rest)?
            && sees(rest, ('*', one_of(is_letter), not(one_of('0'..='9'))))
        {
            expect_modulus(self.prime, &modulus.into()).map_err(Fault::at(start))?;
            *input = rest;
        }
        Ok(())
    }

    /// What may name the modulus after a polynomial: `(mod 41)`, `% 41`, `∈ F_41[x]`.
    pub(super) fn closing_modulus(&mut self, input: &mut &'a str) -> Read<()> {
        if next(input, ('(', spaces, tokens::modulo)).is_some() {
            if !self.vanishing_polynomial(input, 0)? {
                self.modulus(input)?;
            }
            return expect(input, ')');
        }
        if next(input, tokens::membership).is_some() {
            return self.polynomial_ring(input);
        }
        if next(input, tokens::modulo).is_none()
            && accept(input, (spaces, not(tokens::trailing_comment_mark), '%')).is_none()
        {
            return Ok(());
        }
        if !self.vanishing_polynomial(input, 0)? {
            let start = *input;
            expect_modulus(self.prime, &self.integer_on_line(input)?).map_err(Fault::at(start))?;
        }
        if next(&mut &**input, scan::sign).is_some() {
            return Err(Fault::input(
                input,
                "the polynomial goes on after its modulus",
            ));
        }
        Ok(())
    }

    /// `GF(41)`, `F_41[x]` or `\mathbb{F}_{41}[x]`.
    fn polynomial_ring(&self, input: &mut &str) -> Read<()> {
        skip(input);
        if !self.field(input)? {
            let letter = alt((
                "\\mathbb{F}",
                "\\mathbb F",
                "\\mathbf{F}",
                keyword("\\F"),
                "𝔽",
                "F",
            ));
            accept(input, (letter, opt('_')))
                .ok_or_else(|| Fault::expected(input, "a field such as GF(41)"))?;
            let start = *input;
            expect_modulus(self.prime, &self.integers().power(input, 0)?)
                .map_err(Fault::at(start))?;
        }
        accept(input, ('[', name, ']'));
        Ok(())
    }
}

/// Whether what follows `p = 41` on its line is a remark, such as `(5 mod 8)` or `is prime`.
fn is_remark(text: &str) -> bool {
    let is_congruence = text.contains("mod") && text.trim_start().starts_with(['m', '\\']);
    !is_congruence
        && text.starts_with(is_blank)
        && !tokens::continues_formula(text)
        && (text.split_whitespace().any(is_word) || text.contains('='))
}
