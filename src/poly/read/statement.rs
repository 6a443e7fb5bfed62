//! What stands around polynomials: prompts, `f(x) =`, declarations of the prime and the ring, a
//! closing `(mod 41)` or semicolon, comments, and the prose of our own reports.
//!
//! A line break alone never separates two polynomials, since it may as well be a wrapped line. The
//! second must have a name, or the first a semicolon.

use winnow::combinator::{alt, delimited, eof, not, opt, peek, preceded, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_till, take_while};

use super::Reader;
use super::calls::field_name;
use super::expression::looks_damaged;
use super::tokens::{
    self, expect, is_letter, is_prose, is_word, keyword, name, next, rest_of_line, skip, spaces,
};
use crate::field::Int;
use crate::field::scan::{Fault, Read, Token, accept, brief, is_blank, sees};
use crate::poly::Function;

impl<'a, T: Int> Reader<'a, T> {
    pub(super) fn statements(&mut self, text: &'a str) -> Read<Vec<Function>> {
        refuse_raised_exponents(text)?;
        let is_report = text.trim_start().starts_with("p = ")
            || text.starts_with("f(x) =")
            || text.contains("\nf(x) =");
        let input = &mut &*text;
        let mut functions = Vec::new();
        let mut separated = true;
        loop {
            *input = input.trim_start_matches(is_blank);
            if input.is_empty() {
                return Ok(functions);
            } else if accept(input, tokens::comment_mark).is_some() {
                self.prime_declaration(input)?;
                accept(input, rest_of_line);
            } else if accept(input, alt((';'.void(), prompt))).is_some() {
                separated = true;
            } else if self.prime_declaration(input)? {
                if accept(input, (spaces, ';')).is_none() {
                    accept(input, rest_of_line);
                }
            } else if accept(input, tokens::markup).is_some() || self.ring_declaration(input)? {
                continue;
            } else if is_report && !sees(input, head) && is_prose(input) {
                accept(input, rest_of_line);
            } else if separated || sees(input, head) {
                functions.push(self.polynomial(input)?);
                separated = false;
            } else {
                let cause = "an operator is missing at a line break; join the lines, or end each polynomial with `;`";
                return Err(Fault::input(input, cause));
            }
        }
    }

    /// `p = 41`, if that starts here.
    fn prime_declaration(&self, input: &mut &str) -> Read<bool> {
        let equals = alt(((spaces, equals, spaces).void(), ("  ", spaces).void()));
        let mut rest = *input;
        if accept(&mut rest, (spaces, 'p', equals, peek(one_of('0'..='9')))).is_none() {
            return Ok(false);
        }
        // A polynomial may be named p too. Then a variable follows the first number, or an operator.
        let line =
            accept(&mut &*rest, take_till(0.., ['\n', ';', ':', ',', '#'])).unwrap_or_default();
        let mut after = line;
        if self.integers().sum(&mut after, 0).is_err()
            || !(after.trim().is_empty() || is_remark(after))
        {
            return Ok(false);
        }
        self.modulus(&mut &*line)
            .map_err(|fault| fault.moved_to(rest))?;
        *input = &rest[line.len()..];
        Ok(true)
    }

    /// `R.<x> = GF(41)[]` or `R<x> := PolynomialRing(GF(41))`, if that starts here.
    fn ring_declaration(&mut self, input: &mut &'a str) -> Read<bool> {
        let Some((ring, ..)) = accept(
            input,
            (name, opt('.'), '<', name, '>', spaces, equals, spaces),
        ) else {
            return Ok(false);
        };
        let is_call = accept(input, "PolynomialRing(").is_some();
        if !sees(input, field_name) {
            return Err(Fault::expected(input, "a field such as GF(41)"));
        }
        self.field(input)?;
        accept(
            input,
            take_till(0.., if is_call { ')' } else { ']' })
                .verify(|text: &str| !text.contains('\n')),
        );
        expect(input, if is_call { ')' } else { ']' })?;
        self.ring = Some(ring);
        Ok(true)
    }

    fn polynomial(&mut self, input: &mut &'a str) -> Read<Function> {
        if let Some(Some(variable)) = accept(input, head) {
            (self.variable, self.variable_is_certain) = (Some(variable), true);
            self.coercion(variable, input)?;
        }
        let start = *input;
        let terms = self.sum(input, 0)?;
        if let Some(variable) = self
            .variable
            .filter(|name| !self.variable_is_certain && looks_damaged(name))
        {
            return Err(Fault::input(
                start,
                format!(
                    "`{}` looks like a power whose ^ was lost in copying",
                    brief(&variable)
                ),
            ));
        }
        self.ending(input)?;
        Ok(self.finish(terms))
    }

    /// The statement with which our GP and Sage functions move their argument into the field.
    fn coercion(&self, variable: &'a str, input: &mut &'a str) -> Read<()> {
        if accept(input, (spaces, variable, spaces, "*=", spaces, "Mod(1,")).is_some() {
            self.modulus(input)?;
            expect(input, ')')?;
            expect(input, ';')?;
        } else if accept(
            input,
            (spaces, variable, spaces, '=', spaces, peek(field_name)),
        )
        .is_some()
        {
            self.field(input)?;
            accept(input, ('(', variable, ");"))
                .ok_or_else(|| Fault::expected(input, "the variable in brackets"))?;
        }
        next(input, keyword("return"));
        Ok(())
    }

    /// An optional modulus and punctuation, and then the end of the statement.
    fn ending(&self, input: &mut &str) -> Read<()> {
        if next(input, ('(', spaces, tokens::modulo)).is_some() {
            self.modulus(input)?;
            expect(input, ')')?;
        } else if next(input, tokens::modulo).is_some() || accept(input, (spaces, '%')).is_some() {
            skip(input);
            let start = *input;
            // On one line only, or a term that follows would be added to the modulus.
            let line = accept(input, rest_of_line).unwrap_or_default();
            let mut after = line;
            self.modulus(&mut after)
                .map_err(|fault| fault.moved_to(start))?;
            *input = &start[line.len() - after.len()..];
            if next(&mut &**input, crate::field::scan::sign).is_some() {
                return Err(Fault::input(
                    input,
                    "the polynomial goes on after its modulus",
                ));
            }
        }
        next(input, one_of(['.', ',']));
        let mut rest = *input;
        if skip(&mut rest) || sees(rest, alt((eof, ";"))) {
            return Ok(());
        }
        Err(Fault::expected(
            rest,
            "an operator or the end of the polynomial",
        ))
    }
}

fn equals(input: &mut &str) -> Token<()> {
    alt((
        ":=",
        terminated("=", not('=')),
        "≡",
        "\\equiv",
        "\\coloneqq",
    ))
    .void()
    .parse_next(input)
}

/// The prompts and result labels of interactive sessions.
fn prompt(input: &mut &str) -> Token<()> {
    let number = || take_while(1.., '0'..='9');
    alt((
        alt(("sage:", ">>>", "gp >", "? ", "> ")).void(),
        ('%', number(), spaces, '=').void(),
        (
            alt(("In", "Out")),
            spaces,
            '[',
            number(),
            ']',
            alt((":=", "=", ":")),
        )
            .void(),
    ))
    .parse_next(input)
}

/// `f =`, `f(x) :=`, `f[x_] :=` or `def f(x):`; gives the variable if one is named.
fn head<'a>(input: &mut &'a str) -> Token<Option<&'a str>> {
    let argument = || {
        let round = delimited(
            (opt("\\left"), '(', spaces),
            name,
            (spaces, opt("\\right"), ')'),
        );
        alt((
            round,
            delimited(
                '[',
                name.map(|pattern: &str| pattern.trim_end_matches('_')),
                ']',
            ),
        ))
    };
    let assignment = (spaces, opt(('&', spaces)), equals);
    alt((
        delimited((keyword("def"), spaces, name), argument().map(Some), ':'),
        terminated(
            preceded(name, opt(preceded(spaces, argument()))),
            assignment,
        ),
    ))
    .parse_next(input)
}

/// Whether what follows `p = 41` on its line is a remark, such as `(5 mod 8)` or `is prime`.
fn is_remark(text: &str) -> bool {
    let is_congruence = text.contains("mod") && text.trim_start().starts_with(['m', '\\']);
    !is_congruence
        && text.starts_with(is_blank)
        && (text.split_whitespace().any(is_word) || text.contains('='))
}

/// Refuses the two-dimensional output in which exponents stand on the line above.
fn refuse_raised_exponents(text: &str) -> Read<()> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let (Some(above), Some(below)) = (lines.next(), lines.next()) else {
        return Ok(());
    };
    let only_numbers = above.starts_with(' ')
        && above
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b' ');
    let indent = above.len() - above.trim_start().len();
    if only_numbers && below.chars().nth(indent - 1).is_some_and(is_letter) {
        return Err(Fault::input(
            text,
            "the exponents stand on a line of their own; copy the one-line form",
        ));
    }
    Ok(())
}
