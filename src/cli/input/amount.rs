//! Whole numbers as spreadsheets write them back: `71,419`, `17.0`, `7.14E+16`, `7,14E+16`.

use num_bigint::BigUint;
use num_traits::Zero;

use crate::field::scan::{brief, is_blank};
use crate::{Error, Result};

const MAX_DIGITS: usize = 20_000;

/// A spreadsheet keeps this many digits of a number, and writes zeros for the rest.
const KEPT_DIGITS: usize = 15;

/// A whole number, and how far rounding may have moved it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::cli) struct Amount {
    pub(in crate::cli) value: BigUint,
    pub(in crate::cli) slack: BigUint,
}

impl Amount {
    pub(in crate::cli) fn parse(text: &str) -> Result<Self> {
        let refuse = |cause| Error::Input(format!("`{}` {cause}", brief(&text.escape_debug())));
        if text.len() > MAX_DIGITS {
            return Err(refuse("is too long"));
        }
        let unsigned = text.strip_prefix('+').unwrap_or(text);
        let amount = match unsigned.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => scientific(mantissa, exponent),
            None if is_ambiguous(unsigned) => {
                return Err(refuse(
                    "may hold thousands or decimals; save the numbers with no separators",
                ));
            }
            None => plain(unsigned),
        };
        amount.ok_or_else(|| refuse("is not a whole number of at least 0"))
    }

    /// A number that is of no use once rounded. Plain digits are taken at their word.
    pub(in crate::cli) fn exact(text: &str) -> Result<BigUint> {
        let amount = Self::parse(text)?;
        if text.contains(['e', 'E']) && !amount.slack.is_zero() {
            return Err(Error::Input(format!(
                "`{}` has lost its last digits; in a spreadsheet, import this column as text",
                brief(&text)
            )));
        }
        Ok(amount.value)
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn power_of_ten(exponent: usize) -> BigUint {
    BigUint::from(10u8).pow(exponent as u32)
}

/// `24.000` is 24 in one country and 24,000 in another.
fn is_ambiguous(text: &str) -> bool {
    let head = text.strip_suffix(".000").or(text.strip_suffix(",000"));
    head.is_some_and(|head| is_digits(head) && head.len() <= 3 && head != "0")
}

fn plain(text: &str) -> Option<Amount> {
    let without_decimals = || {
        let (whole, decimals) = text.rsplit_once(['.', ','])?;
        ungrouped(whole).filter(|_| decimals.bytes().all(|byte| byte == b'0'))
    };
    let digits = ungrouped(text).or_else(without_decimals)?;
    let lost = digits
        .get(KEPT_DIGITS..)
        .filter(|rest| !rest.is_empty() && rest.bytes().all(|byte| byte == b'0'));
    Some(Amount {
        value: digits.parse().ok()?,
        slack: lost.map_or(BigUint::ZERO, |zeros| power_of_ten(zeros.len())),
    })
}

/// The digits of a number that is unbroken, or in groups of three with one kind of separator.
fn ungrouped(text: &str) -> Option<String> {
    let Some(separator) = text
        .chars()
        .find(|&c| is_blank(c) || matches!(c, ',' | '.' | '\'' | '’'))
    else {
        return is_digits(text).then(|| text.into());
    };
    let groups: Vec<_> = text.split(separator).collect();
    let is_grouped = groups.iter().all(|group| is_digits(group))
        && groups[0].len() <= 3
        && !groups[0].starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3);
    is_grouped.then(|| groups.concat())
}

fn scientific(mantissa: &str, exponent: &str) -> Option<Amount> {
    let (whole, decimals) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let digits = format!("{whole}{decimals}");
    let exponent = exponent
        .parse()
        .ok()
        .filter(|&e: &usize| e <= MAX_DIGITS && is_digits(&digits))?;
    let scaled = digits.parse::<BigUint>().ok()? * power_of_ten(exponent);
    let (value, rest) = num_integer::div_rem(scaled, power_of_ten(decimals.len()));
    // Past the digits that a double holds, even those that are written may be wrong.
    let unknown = exponent.saturating_sub(decimals.len().min(KEPT_DIGITS - 1));
    let slack = if unknown == 0 || value.is_zero() {
        BigUint::ZERO
    } else {
        power_of_ten(unknown)
    };
    rest.is_zero().then_some(Amount { value, slack })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_has_its_value_and_its_slack() {
        for (text, value, slack) in [
            ("0", 0u64, 0u64),
            ("0.000", 0, 0),
            ("+17.0", 17, 0),
            ("17,00", 17, 0),
            ("24,936", 24_936, 0),
            ("1.023.000", 1_023_000, 0),
            ("1\u{202f}023\u{202f}000,00", 1_023_000, 0),
            ("1023000.000", 1_023_000, 0),
            ("1.13E+02", 113, 0),
            ("1.130000e2", 113, 0),
            ("7,14E+16", 71_400_000_000_000_000, 100_000_000_000_000),
            ("71419916214583400", 71_419_916_214_583_400, 100),
            ("71419916214583440", 71_419_916_214_583_440, 0),
        ] {
            let expected = Amount {
                value: value.into(),
                slack: slack.into(),
            };
            assert_eq!(Amount::parse(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn other_text_is_refused() {
        for text in [
            "",
            "-4",
            "1.5",
            "24.000",
            "0.125",
            "1,23,456",
            "1.234,567",
            "1.55e1",
            "1e-3",
            "1e999999",
            "nan",
            "####",
            "1_0",
        ] {
            assert!(Amount::parse(text).is_err(), "{text}");
        }
    }
}
