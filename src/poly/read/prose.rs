//! Which lines of prose can be skipped without losing a part of a polynomial.

use super::tokens::is_letter;
use crate::field::scan::{SUPERSCRIPTS, is_blank, is_minus};

/// The labels of the lines that the command writes around a polynomial.
const LABELS: [&str; 16] = [
    "alternating order",
    "best found",
    "count",
    "counterexample",
    "degree",
    "family signs",
    "heuristic",
    "lower bound",
    "method",
    "orbit",
    "root",
    "signs",
    "terms",
    "Tonelli–Shanks",
    "tree",
    "witness",
];

/// Whether `input` starts with a line of one of our reports, such as `degree  18`.
pub(super) fn is_report_field(input: &str) -> bool {
    let line = input.lines().next().unwrap_or_default();
    let mut values = LABELS.iter().filter_map(|label| line.strip_prefix(label));
    // A sign vector ends in what looks like an operator.
    let is_plain = |value: &str| !holds_term(value.trim_end().trim_end_matches(['+', '-']));
    values.any(|value| value.starts_with(is_blank) && is_plain(value))
}

/// Whether `line` has a variable with a power, a coefficient or an operator, or ends in an operator.
pub(super) fn holds_term(line: &str) -> bool {
    let is_operator = |c: char| matches!(c, '+' | '*' | '·' | '×');
    let is_power = |c: char| matches!(c, '^' | 'ˆ') || SUPERSCRIPTS.contains(&c);
    let has_term = line.match_indices(is_letter).any(|(start, letter)| {
        let (before, after) = (&line[..start], &line[start + letter.len()..]);
        let is_alone = !before.ends_with(is_letter) && !after.starts_with(is_letter);
        let is_operand = || {
            before.ends_with(|c: char| c.is_ascii_digit())
                || before.trim_end().ends_with(is_operator)
                || after.trim_start().starts_with(is_operator)
        };
        after.starts_with(is_power) || after.starts_with("**") || is_alone && is_operand()
    });
    has_term || line.trim_end().ends_with(|c| is_operator(c) || is_minus(c))
}
