//! Names, comments, and the layout that carries no meaning in a polynomial.

use winnow::combinator::{alt, delimited, eof, not, opt, peek, preceded, repeat, terminated};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{one_of, take_till, take_until, take_while};

use crate::field::scan::{self, Fault, Read, Token, accept, is_blank, is_minus, sees};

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

/// How many characters of a line are enough to tell prose from a formula.
const LOOKAHEAD: usize = 256;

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

/// The start of the rest of the line. It is short, so a line of many statements reads in linear time.
pub(super) fn line_start(input: &str) -> &str {
    let mut ends = input.char_indices().enumerate();
    let end = ends.find(|&(count, (_, c))| c == '\n' || count == LOOKAHEAD);
    &input[..end.map_or(input.len(), |(_, (offset, _))| offset)]
}

fn command<'a>(input: &mut &'a str) -> Token<&'a str> {
    preceded('\\', take_while(1.., |c: char| c.is_ascii_alphabetic())).parse_next(input)
}

/// A short group in braces, which may hold one more.
pub(super) fn braced(input: &mut &str) -> Token<()> {
    let text = || take_till(0..100, ['{', '}', '\n']);
    ('{', text(), opt(('{', text(), '}', text())), '}')
        .void()
        .parse_next(input)
}

/// The name of a Python module before one of its functions.
pub(super) fn module(input: &mut &str) -> Token<()> {
    (
        alt(("sympy", "sp", "galois", "flint")),
        '.',
        peek(one_of(is_letter)),
    )
        .void()
        .parse_next(input)
}

/// A ring whose elements can be taken modulo any prime that divides no denominator.
pub(super) fn rationals(input: &mut &str) -> Token<()> {
    alt((keyword("ZZ"), keyword("QQ"))).void().parse_next(input)
}

/// What stands between a polynomial and its ring.
pub(super) fn membership(input: &mut &str) -> Token<()> {
    alt((
        "∈",
        keyword("\\in"),
        terminated("over ", peek(one_of(is_letter))),
    ))
    .void()
    .parse_next(input)
}

/// A number in brackets that ends a line or a formula.
pub(super) fn equation_number(input: &mut &str) -> Token<()> {
    let end = alt((eof.void(), one_of(['\n', '$', '\\']).void()));
    ('(', take_while(1.., '0'..='9'), ')', spaces, end)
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
pub(super) fn keyword<'a>(word: &'static str) -> impl Parser<&'a str, &'a str, EmptyError> {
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
        ("\\begin", braced, opt(alt(("[t]", "[b]", "[c]")))).void(),
        (alt(("\\end", "\\label", "\\tag")), braced).void(),
    ))
    .parse_next(input)
}

/// The mark of a comment that starts a line.
///
/// `%1 =` is GP's name for a result, and `#^2` is a power in Mathematica. `\\` starts a comment in
/// GP but ends a line in LaTeX, so it counts only before prose.
pub(super) fn comment_mark(input: &mut &str) -> Token<()> {
    let mark = alt((
        terminated("#", not((opt('1'), '^'))),
        "//",
        "```",
        terminated("%", not(one_of('0'..='9'))),
        terminated("\\\\", alt((remark, peek((spaces, "p = ")).void()))),
    ));
    mark.void().parse_next(input)
}

/// Succeeds before prose, and consumes nothing.
fn remark(input: &mut &str) -> Token<()> {
    is_prose(input).then_some(()).ok_or(EmptyError)
}

/// The mark of a comment after a formula. Each is an operator somewhere, so prose must follow.
pub(super) fn trailing_comment_mark(input: &mut &str) -> Token<()> {
    let hash = ('#', spaces, alt((one_of(is_letter).void(), remark)));
    let other = (alt(("//", "%")), spaces, peek(one_of(is_letter)), remark);
    alt((hash.void(), other.void())).parse_next(input)
}

/// A comment of GP, Magma or Mathematica that has a closing mark.
pub(super) fn block_comment(input: &mut &str) -> Token<()> {
    let enclosed = |opening, closing| (opening, take_until(0.., closing), closing);
    alt((enclosed("/*", "*/"), enclosed("(*", "*)")))
        .void()
        .parse_next(input)
}

/// Two letters or more, and nothing of a formula.
pub(super) fn is_word(text: &str) -> bool {
    let subtracts = text
        .split(is_minus)
        .skip(1)
        .any(|rest| !rest.starts_with(is_letter));
    text.chars().take_while(|&c| is_letter(c)).count() >= 2
        && !text.contains(['^', '*', '(', '[', '+'])
        && !subtracts
}

/// Whether the first word of `text` is the operand of an operator, as a long variable is.
pub(super) fn continues_formula(text: &str) -> bool {
    let mut words = text.split_whitespace().skip(1);
    let is_operator = |word| {
        sees(
            word,
            (
                alt((scan::sign.void(), scan::times, scan::caret, '/'.void())),
                eof,
            ),
        )
    };
    words.next().is_some_and(is_operator) && words.next().is_some()
}

/// Whether the line starts with a word, or with a word after one short token such as a count.
pub(super) fn is_prose(input: &str) -> bool {
    let opens = |text: &str| {
        text.split_whitespace().next().is_some_and(is_word) && !continues_formula(text)
    };
    let line = line_start(input).trim_start();
    let after_token =
        |(first, rest): (&str, &str)| first.chars().all(char::is_alphanumeric) && opens(rest);
    opens(line)
        || line
            .split_once(char::is_whitespace)
            .is_some_and(after_token)
}

/// Skips layout and comments, and says whether a line, a cell or a formula ended among them.
pub(super) fn skip(input: &mut &str) -> bool {
    let (mut line_ended, mut line_is_blank) = (false, false);
    loop {
        if input
            .as_bytes()
            .first()
            .is_some_and(|byte| !byte.is_ascii_graphic())
        {
            *input = input.trim_start_matches(|c| is_blank(c) && c != '\n');
        }
        match input.as_bytes().first() {
            Some(b'\n') => {
                (line_ended, line_is_blank) = (true, true);
                *input = &input[1..];
            }
            Some(b'.') if line_is_blank && accept(input, alt(("....:", "...:"))).is_some() => {}
            Some(b'#' | b'/' | b'%' | b'`' | b'\\' | b'&' | b'~' | b'$' | b'{' | b'(') => {
                let mark = if line_is_blank {
                    comment_mark
                } else {
                    trailing_comment_mark
                };
                if accept(input, alt((block_comment, (mark, rest_of_line).void()))).is_some() {
                    continue;
                }
                line_ended |= input.starts_with("\\\\")
                    || sees(input, alt(('&', terminated('$', not(".1")))));
                line_is_blank = false;
                // A backslash at the end of a line joins it to the next.
                let joint = ('\\', opt('\r'), '\n', opt((spaces, alt(("....:", "...:")))));
                if accept(input, alt((markup, joint.void()))).is_none() {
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
    token: impl Parser<&'a str, T, EmptyError>,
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
    let upright = (
        alt(("\\text{", "\\mathrm{", "\\operatorname{")),
        spaces,
        "mod",
        spaces,
        '}',
    );
    preceded(not(call), alt((word, upright.take())))
        .void()
        .parse_next(input)
}

/// Whether a factor starts here that may follow another with no `*` between them.
pub(super) fn starts_factor(input: &str) -> bool {
    let first = input.chars().next();
    first.is_some_and(|c| is_letter(c) || matches!(c, '(' | '{' | '\\' | '$'))
        && sees(input, alt((scan::opening.void(), name.void())))
        && !sees(
            input,
            alt(((opt(('(', spaces)), modulo).void(), membership)),
        )
}
