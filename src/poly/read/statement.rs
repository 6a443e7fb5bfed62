//! What stands around polynomials: prompts, `f(x) =`, declarations of the prime and the ring, a
//! closing `(mod 41)` or semicolon, comments, and the prose of our own reports.
//!
//! A line break alone never separates two polynomials, since it may as well be a wrapped line. The
//! second must have a name, or the first a semicolon. For the same reason, prose that is not ours is
//! skipped only where it cannot be a part of a polynomial: above the first, which must have a name.

use winnow::combinator::{alt, eof, peek};
use winnow::prelude::*;
use winnow::token::one_of;

use super::Reader;
use super::expression::looks_damaged;
use super::moduli::field_name;
use super::prompts::{head, prompt, query, variable_declaration};
use super::prose::{holds_term, is_report_field};
use super::tokens::{self, expect, is_letter, is_prose, keyword, next, rest_of_line, skip, spaces};
use crate::field::Int;
use crate::field::scan::{Fault, Read, accept, brief, is_blank, sees};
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
        // Skipped text that a polynomial with no name might continue.
        let mut unfinished = None;
        loop {
            *input = input.trim_start_matches(is_blank);
            if input.is_empty() {
                return Ok(functions);
            } else if accept(input, tokens::comment_mark).is_some() {
                self.prime_declaration(input)?;
                accept(input, rest_of_line);
            } else if accept(
                input,
                alt((';'.void(), query, prompt, variable_declaration)),
            )
            .is_some()
            {
                separated = true;
            } else if self.prime_declaration(input)? {
                let start = *input;
                if remark(input)?.contains('=') {
                    unfinished = Some(start);
                }
                accept(input, ';');
            } else if accept(input, alt((tokens::block_comment, tokens::markup))).is_some()
                || self.ring_declaration(input)?
                || self.field_declaration(input)?
            {
                continue;
            } else if is_report && !sees(input, head) && is_prose(input) {
                if is_report_field(input) {
                    accept(input, rest_of_line);
                } else if functions.is_empty() {
                    unfinished = Some(*input);
                    remark(input)?;
                } else {
                    return Err(doubtful(input));
                }
            } else if separated || sees(input, head) {
                if let Some(text) = unfinished.take().filter(|_| !sees(input, head)) {
                    return Err(doubtful(text));
                }
                functions.push(self.polynomial(input)?);
                separated = false;
            } else {
                let cause = "an operator is missing at a line break; join the lines, or end each polynomial with `;`";
                return Err(Fault::input(input, cause));
            }
        }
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
    fn ending(&mut self, input: &mut &'a str) -> Read<()> {
        self.closing_modulus(input)?;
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

/// Skips prose up to a semicolon or the end of its line, and gives it without its comment.
fn remark<'a>(input: &mut &'a str) -> Read<&'a str> {
    let (text, rest) = input.split_at(input.find([';', '#', '\n']).unwrap_or(input.len()));
    if holds_term(text) {
        return Err(doubtful(input));
    }
    *input = rest;
    if input.starts_with('#') {
        accept(input, rest_of_line);
    }
    Ok(text)
}

fn doubtful(text: &str) -> Fault {
    Fault::input(
        text,
        "this text may be a part of a polynomial; write it as a formula, remove it, or put # before it",
    )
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
