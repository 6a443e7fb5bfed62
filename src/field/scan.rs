//! The tokens that all our readers share, in the spellings of keyboards, LaTeX and PDFs, and
//! errors that point at a place in the text.

use std::fmt::Display;

use num_bigint::BigUint;
use winnow::combinator::{alt, not, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

use crate::Error;

/// The deepest nesting of brackets and powers.
pub(crate) const MAX_DEPTH: usize = 200;

/// The most digits in one number. Conversion is quadratic in the length.
const MAX_DIGITS: usize = 20_000;

pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// The result of looking for a token.
pub(crate) type Token<T> = Result<T, EmptyError>;

/// The result of reading something that must be there.
pub(crate) type Read<T> = Result<T, Fault>;

/// An error, and how many bytes of the text were left when it was found.
#[derive(Debug)]
pub(crate) struct Fault {
    remaining: usize,
    error: Error,
}

impl Fault {
    fn new(rest: &str, error: Error) -> Self {
        Self {
            remaining: rest.len(),
            error,
        }
    }

    /// Places an error at the start of `rest`; for `map_err`.
    pub(crate) fn at(rest: &str) -> impl FnOnce(Error) -> Self {
        move |error| Self::new(rest, error)
    }

    /// For a fault found in a part of the text that stops short of its end.
    pub(crate) fn moved_to(self, rest: &str) -> Self {
        Self::new(rest, self.error)
    }

    pub(crate) fn input(rest: &str, cause: impl Into<String>) -> Self {
        Self::new(rest, Error::Input(cause.into()))
    }

    pub(crate) fn limit(rest: &str, cause: impl Into<String>) -> Self {
        Self::new(rest, Error::Limit(cause.into()))
    }

    pub(crate) fn expected(rest: &str, wanted: &str) -> Self {
        let found = rest
            .chars()
            .next()
            .map_or("the end of the text".into(), |c| format!("{c:?}"));
        Self::input(rest, format!("expected {wanted} but found {found}"))
    }

    /// The error with its place in `text`, whose end the reader's text shared.
    pub(crate) fn locate(self, text: &str) -> Error {
        let (before, after) = text.split_at(text.len() - self.remaining);
        let line = before.rsplit(['\n', '\r']).next().unwrap_or(before);
        let column = line.chars().count();
        let near: String = (line.chars().skip(column.saturating_sub(16)))
            .chain(
                after
                    .chars()
                    .take_while(|c| !matches!(c, '\n' | '\r'))
                    .take(16),
            )
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        let mut place = format!("column {}", column + 1);
        if text.trim_end().contains('\n') {
            place = format!("line {}, {place}", before.matches('\n').count() + 1);
        }
        if !near.trim().is_empty() {
            place = format!("{place}, near `{}`", near.trim());
        }
        match self.error {
            Error::Input(cause) => Error::Input(format!("{cause} ({place})")),
            Error::Limit(cause) => Error::Limit(format!("{cause} ({place})")),
            other => other,
        }
    }
}

/// A number or a name, short enough for a one-line message.
pub(crate) fn brief(value: &impl Display) -> String {
    let text: Vec<char> = value.to_string().chars().collect();
    let part = String::from_iter;
    match text.len() {
        ..=100 => part(&text[..]),
        n if text[1].is_ascii_digit() => format!(
            "{}…{} ({n} digits)",
            part(&text[..12]),
            part(&text[n - 12..])
        ),
        n => format!("{}…{}", part(&text[..40]), part(&text[n - 40..])),
    }
}

/// Consumes `token` if the input starts with it.
pub(crate) fn accept<'a, T>(
    input: &mut &'a str,
    mut token: impl Parser<&'a str, T, EmptyError>,
) -> Option<T> {
    let mut rest = *input;
    let found = token.parse_next(&mut rest).ok()?;
    *input = rest;
    Some(found)
}

/// Whether the input starts with `token`.
pub(crate) fn sees<'a, T>(mut input: &'a str, token: impl Parser<&'a str, T, EmptyError>) -> bool {
    accept(&mut input, token).is_some()
}

/// White space, the invisible kinds included.
pub(crate) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}')
}

pub(crate) fn is_minus(c: char) -> bool {
    matches!(c, '-' | '−' | '‐' | '‑' | '‒' | '–' | '—' | '﹣' | '－')
}

pub(crate) fn blanks<'a>(input: &mut &'a str) -> Token<&'a str> {
    take_while(0.., is_blank).parse_next(input)
}

/// A plus or a minus sign; true for minus.
pub(crate) fn sign(input: &mut &str) -> Token<bool> {
    alt((
        one_of(['+', '＋']).value(false),
        one_of(is_minus).value(true),
    ))
    .parse_next(input)
}

pub(crate) fn times(input: &mut &str) -> Token<()> {
    let symbol = terminated(one_of(['*', '·', '⋅', '×', '∗']), not('*'));
    alt((symbol.void(), "\\cdot".void(), "\\times".void())).parse_next(input)
}

pub(crate) fn caret(input: &mut &str) -> Token<()> {
    alt((one_of(['^', 'ˆ', '＾']).void(), "**".void())).parse_next(input)
}

/// An opening bracket; gives the bracket that closes it.
pub(crate) fn opening(input: &mut &str) -> Token<char> {
    alt(('('.value(')'), '{'.value('}'))).parse_next(input)
}

/// LaTeX's fraction, with the brace that opens its numerator.
pub(crate) fn fraction(input: &mut &str) -> Token<()> {
    (alt(("\\frac", "\\dfrac", "\\tfrac")), blanks, '{')
        .void()
        .parse_next(input)
}

/// Refuses a nesting that could exhaust the stack.
pub(crate) fn deeper(input: &str, depth: usize) -> Read<usize> {
    if depth < MAX_DEPTH {
        Ok(depth + 1)
    } else {
        Err(Fault::limit(
            input,
            format!("the nesting is deeper than the limit of {MAX_DEPTH}"),
        ))
    }
}

/// Digits in `radix`. They may be grouped by `_`, and broken by a backslash at the end of a line.
fn digits<'a>(radix: u32) -> impl Parser<&'a str, &'a str, EmptyError> {
    let run = move || take_while(1.., move |c: char| c.is_digit(radix));
    let joint = alt(("_".void(), ('\\', alt(("\r\n", "\n")), blanks).void()));
    (run(), repeat::<_, _, (), _, _>(0.., (joint, run()))).take()
}

fn value(at: &str, digits: impl Iterator<Item = u32>, radix: u32) -> Read<BigUint> {
    let digits: Vec<u8> = digits
        .take(MAX_DIGITS + 1)
        .map(|digit| digit as u8)
        .collect();
    if digits.len() > MAX_DIGITS {
        return Err(Fault::limit(
            at,
            format!("a number is longer than the limit of {MAX_DIGITS} digits"),
        ));
    }
    Ok(BigUint::from_radix_be(&digits, radix).expect("the digits are below the radix"))
}

/// A decimal or hexadecimal number, if one starts here.
pub(crate) fn natural(input: &mut &str) -> Read<Option<BigUint>> {
    let start = *input;
    // Nearly every number of a long polynomial is a word of plain digits, and needs none of the rest.
    let (plain, rest) = start.split_at(start.bytes().take_while(u8::is_ascii_digit).count());
    if plain.is_empty() {
        return Ok(None);
    }
    if let Ok(word) = plain.parse::<u64>()
        && word != 0
        && !rest.starts_with(['_', '\\', '.', 'e', 'E'])
    {
        *input = rest;
        return Ok(Some(word.into()));
    }
    let hexadecimal = preceded(alt(("0x", "0X")), digits(16)).map(|text| (text, 16));
    let Some((text, radix)) = accept(input, alt((hexadecimal, digits(10).map(|text| (text, 10)))))
    else {
        return Ok(None);
    };
    let digit = || one_of('0'..='9');
    if sees(input, ('.', digit())) {
        return Err(Fault::input(
            start,
            "a whole number is needed, with no decimal point",
        ));
    }
    if sees(input, (one_of(['e', 'E']), digit())) {
        return Err(Fault::input(
            start,
            "a whole number is needed; write 10^6 for 1e6",
        ));
    }
    value(start, text.chars().filter_map(|c| c.to_digit(radix)), radix).map(Some)
}

/// A number in superscript digits, if one starts here.
pub(crate) fn superscript(input: &mut &str) -> Read<Option<BigUint>> {
    let start = *input;
    let digit = |c| SUPERSCRIPTS.iter().position(|&s| s == c).map(|d| d as u32);
    accept(input, take_while(1.., SUPERSCRIPTS))
        .map(|text| value(start, text.chars().filter_map(digit), 10))
        .transpose()
}
