//! Names, comments, and the layout that carries no meaning in a polynomial.

use winnow::combinator::{alt, delimited, not, opt, peek, preceded, repeat, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_till, take_while};

use crate::field::scan::{self, Fault, Read, Token, accept, is_blank, sees};

/// LaTeX commands that only size or space what follows.
const LAYOUT_COMMANDS: [&str; 20] = [
    "left",
    "right",
    "big",
    "bigl",
    "bigr",
    "Big",
    "Bigl",
    "Bigr",
    "bigg",
    "biggl",
    "biggr",
    "Bigg",
    "Biggl",
    "Biggr",
    "quad",
    "qquad",
    "displaystyle",
    "textstyle",
    "nonumber",
    "notag",
];

pub(super) fn is_letter(c: char) -> bool {
    c.is_alphabetic() && c != 'ˆ'
}

/// White space within a line.
pub(super) fn spaces<'a>(input: &mut &'a str) -> Token<&'a str> {
    take_while(0.., |c| is_blank(c) && c != '\n').parse_next(input)
}

pub(super) fn rest_of_line<'a>(input: &mut &'a str) -> Token<&'a str> {
    take_till(0.., '\n').parse_next(input)
}

fn command<'a>(input: &mut &'a str) -> Token<&'a str> {
    preceded('\\', take_while(1.., |c: char| c.is_ascii_alphabetic())).parse_next(input)
}

fn braced(input: &mut &str) -> Token<()> {
    ('{', take_till(0..100, ['}', '\n']), '}')
        .void()
        .parse_next(input)
}

/// An identifier such as `x`, `x_1`, `f_{TS}` or `\alpha`, or Magma's `$.1`.
pub(super) fn name<'a>(input: &mut &'a str) -> Token<&'a str> {
    let start = alt((one_of(is_letter).void(), command.void()));
    let rest = alt((
        ('_', braced).void(),
        one_of(|c: char| is_letter(c) || c.is_ascii_digit() || c == '_').void(),
    ));
    alt(("$.1", (start, repeat::<_, _, (), _, _>(0.., rest)).take())).parse_next(input)
}

/// The name `word`, and not a longer one.
pub(super) fn keyword<'a>(
    word: &'static str,
) -> impl Parser<&'a str, &'a str, winnow::error::EmptyError> {
    terminated(word, not(one_of(is_letter)))
}

/// One piece of LaTeX or Markdown layout.
pub(super) fn markup(input: &mut &str) -> Token<()> {
    let length = delimited(
        '[',
        (
            take_while(1.., ('0'..='9', '.', '-')),
            alt(("pt", "ex", "em", "mm")),
        ),
        ']',
    );
    alt((
        one_of(['&', '~', '`']).void(),
        terminated('$', not(".1")).void(),
        "{}".void(),
        ("\\\\", opt(length)).void(),
        ('\\', one_of([',', ';', ':', '!', ' ', '[', ']', '(', ')'])).void(),
        command
            .verify(|name: &str| LAYOUT_COMMANDS.contains(&name))
            .void(),
        (alt(("\\begin", "\\end", "\\label", "\\tag")), braced).void(),
    ))
    .parse_next(input)
}

/// The mark of a comment that starts a line.
///
/// `%1 =` is GP's name for a result. `\\` starts a comment in GP but ends a line in LaTeX, so it
/// counts only before prose.
pub(super) fn comment_mark(input: &mut &str) -> Token<()> {
    let prose =
        rest_of_line.verify(|line: &str| is_prose(line) || line.trim_start().starts_with("p = "));
    let mark = alt((
        "#",
        "//",
        "```",
        terminated("%", not(one_of('0'..='9'))),
        terminated("\\\\", peek(prose)),
    ));
    mark.void().parse_next(input)
}

/// Two letters or more, and nothing of a formula.
pub(super) fn is_word(text: &str) -> bool {
    text.chars().take_while(|&c| is_letter(c)).count() >= 2 && !text.contains(['^', '*', '(', '['])
}

/// Whether the line starts with a word, or with a word after one short token such as a count.
pub(super) fn is_prose(input: &str) -> bool {
    let mut words = input.lines().next().unwrap_or_default().split_whitespace();
    let first = words.next().unwrap_or_default();
    is_word(first)
        || (first.chars().all(char::is_alphanumeric) && words.next().is_some_and(is_word))
}

/// Skips layout and comments, and says whether a line, a cell or a formula ended among them.
pub(super) fn skip(input: &mut &str) -> bool {
    let (mut line_ended, mut line_is_blank) = (false, false);
    loop {
        *input = input.trim_start_matches(|c| is_blank(c) && c != '\n');
        match input.as_bytes().first() {
            Some(b'\n') => {
                (line_ended, line_is_blank) = (true, true);
                *input = &input[1..];
            }
            Some(&first @ (b'#' | b'/' | b'%' | b'`' | b'\\' | b'&' | b'~' | b'$' | b'{')) => {
                let may_be_comment = first == b'#' || line_is_blank;
                if may_be_comment && accept(input, (comment_mark, rest_of_line)).is_some() {
                    continue;
                }
                line_ended |= input.starts_with("\\\\")
                    || sees(input, alt(('&', terminated('$', not(".1")))));
                line_is_blank = false;
                // A backslash at the end of a line joins it to the next.
                if accept(input, alt((markup, ('\\', opt('\r'), '\n').void()))).is_none() {
                    return line_ended;
                }
            }
            _ => return line_ended,
        }
    }
}

/// Consumes layout and then `token`, or nothing if the token is not there.
pub(super) fn next<'a, T>(
    input: &mut &'a str,
    token: impl Parser<&'a str, T, winnow::error::EmptyError>,
) -> Option<T> {
    let mut rest = *input;
    skip(&mut rest);
    let found = accept(&mut rest, token)?;
    *input = rest;
    Some(found)
}

/// Consumes layout and then the character `wanted`.
pub(super) fn expect(input: &mut &str, wanted: char) -> Read<()> {
    skip(input);
    accept(input, wanted)
        .map(drop)
        .ok_or_else(|| Fault::expected(input, &format!("{wanted:?}")))
}

/// The word or sign that puts a modulus after a polynomial.
pub(super) fn modulo(input: &mut &str) -> Token<()> {
    let word = alt((
        keyword("mod"),
        keyword("modulo"),
        keyword("\\pmod"),
        keyword("\\bmod"),
        keyword("\\mod"),
    ));
    let call = terminated("mod", ('(', take_till(0..100, [')', ',']), ','));
    preceded(not(call), alt((word, "\\text{mod}", "\\mathrm{mod}")))
        .void()
        .parse_next(input)
}

/// Whether a factor starts here that may follow another with no `*` between them.
pub(super) fn starts_factor(input: &str) -> bool {
    let first = input.chars().next();
    first.is_some_and(|c| is_letter(c) || matches!(c, '(' | '{' | '\\' | '$'))
        && sees(input, alt((scan::opening.void(), name.void())))
        && !sees(input, (opt(('(', spaces)), modulo))
}
