//! What interactive systems put before a polynomial: prompts, result labels and its name.

use winnow::combinator::{alt, delimited, not, opt, preceded, repeat, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_till, take_while};

use super::tokens::{braced, keyword, markup, name, spaces};
use crate::field::scan::{SUPERSCRIPTS, Token};

fn number<'a>(input: &mut &'a str) -> Token<&'a str> {
    take_while(1.., '0'..='9').parse_next(input)
}

pub(super) fn equals(input: &mut &str) -> Token<()> {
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

/// A prompt for input, or the label of a result.
pub(super) fn prompt(input: &mut &str) -> Token<()> {
    let clock = ('(', number, ':', number, ") ");
    let form = ("//", name);
    alt((
        alt(("sage:", ">>>", "? ", "> ")).void(),
        (opt(clock), "gp >").void(),
        ('%', number, spaces, '=').void(),
        (
            alt(("In", "Out")),
            spaces,
            '[',
            number,
            ']',
            opt(form),
            alt((":=", "=", ":")),
        )
            .void(),
    ))
    .parse_next(input)
}

/// A line that only asks for the value of a name, such as `sage: f`, with more text below it.
pub(super) fn query(input: &mut &str) -> Token<()> {
    (prompt, spaces, name, spaces, opt(';'), spaces, '\n')
        .void()
        .parse_next(input)
}

/// `x = var('x')` and its kin, which introduce a variable and no polynomial.
pub(super) fn variable_declaration(input: &mut &str) -> Token<()> {
    let call = (
        opt((name, '.')),
        alt(("var", "symbols", "Symbol")),
        '(',
        take_till(0..100, [')', '\n']),
        ')',
    );
    (opt((name, spaces, equals, spaces)), call)
        .void()
        .parse_next(input)
}

/// The name of a function, with any indices: `f`, `f_0^{1}`, `f_\epsilon`, `f₀`.
fn function_name(input: &mut &str) -> Token<()> {
    let index = alt((
        (opt('^'), braced).void(),
        ('^', one_of(char::is_alphanumeric)).void(),
        one_of(('₀'..='₉', SUPERSCRIPTS)).void(),
    ));
    let subscripted = (name.verify(|name: &str| name.ends_with('_')), name);
    let indexed = (
        name.verify(|name: &str| name.contains('_')),
        repeat::<_, _, (), _, _>(1..4, index),
    );
    let lowered = (
        name,
        take_while(1.., '₀'..='₉'),
        take_while(0.., SUPERSCRIPTS),
    );
    alt((
        subscripted.void(),
        indexed.void(),
        lowered.void(),
        name.void(),
    ))
    .parse_next(input)
}

fn argument<'a>(input: &mut &'a str) -> Token<&'a str> {
    let round = delimited(
        (opt("\\left"), '(', spaces),
        name,
        (spaces, opt("\\right"), ')'),
    );
    let pattern = name.map(|pattern: &str| pattern.trim_end_matches('_'));
    alt((round, delimited('[', pattern, ']'))).parse_next(input)
}

/// `x ->`, `(x) ->`, `x \mapsto` or `lambda x:`; gives the variable.
fn mapping<'a>(input: &mut &'a str) -> Token<&'a str> {
    let arrow = alt(("->", "|-->", "|->", "↦", keyword("\\mapsto")));
    let lambda = delimited((keyword("lambda"), spaces), name, (spaces, ':'));
    preceded(
        spaces,
        alt((lambda, terminated(alt((argument, name)), (spaces, arrow)))),
    )
    .parse_next(input)
}

/// `f =`, `f(x) :=`, `f[x_] :=`, `def f(x):` or `f = x ->`; gives the variable if one is named.
pub(super) fn head<'a>(input: &mut &'a str) -> Token<Option<&'a str>> {
    let assignment = (
        repeat::<_, _, (), _, _>(0..4, (spaces, markup)),
        spaces,
        equals,
    );
    let named = delimited(function_name, opt(preceded(spaces, argument)), assignment);
    alt((
        delimited((keyword("def"), spaces, name), argument.map(Some), ':'),
        (named, opt(mapping)).map(|(declared, mapped)| mapped.or(declared)),
        mapping.map(Some),
    ))
    .parse_next(input)
}
