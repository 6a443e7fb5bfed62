//! Integer expressions such as `2^255 - 19`.
//!
//! ```text
//! sum     = product (("+" | "-") product)*
//! product = power (("*" | "/") power)*
//! power   = ("+" | "-")* atom ("^" power | superscript)?
//! atom    = number | "(" sum ")" | "{" sum "}" | "\frac{" sum "}{" sum "}"
//! ```
//!
//! Sizes are checked before a value is computed, so `9^9^9` is refused at once.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use winnow::combinator::{alt, not, preceded, terminated};
use winnow::prelude::*;
use winnow::token::one_of;

use super::scan::{self, Fault, Read, accept, blanks, is_blank};
use crate::{Error, Result};

/// The size of the largest value, final or intermediate.
const MAX_BITS: u64 = 1 << 16;

/// Reads the whole of `text` as one signed integer expression.
pub(crate) fn read_integer(text: &str) -> Result<BigInt> {
    let text = text.trim_matches(is_blank);
    if text.is_empty() {
        return Err(Error::Input(
            "an argument is empty where a number is needed".into(),
        ));
    }
    let mut input = text;
    let value = Integers::default()
        .sum(&mut input, 0)
        .map_err(|fault| fault.locate(text))?;
    accept(&mut input, blanks);
    if input.is_empty() {
        Ok(value)
    } else {
        Err(Fault::expected(input, "the end of one number").locate(text))
    }
}

/// A reader of integer expressions.
#[derive(Clone, Copy, Default)]
pub(crate) struct Integers<'a> {
    /// In a list, `5 -3` is two items, while `5 - 3` and `5-3` are one.
    pub(crate) in_list: bool,
    /// The value of the letter p, if it has one.
    pub(crate) p: Option<&'a BigUint>,
}

impl Integers<'_> {
    pub(crate) fn sum(self, input: &mut &str, depth: usize) -> Read<BigInt> {
        let mut total = self.product(input, depth)?;
        loop {
            if self.in_list
                && scan::sees(
                    input,
                    (one_of(is_blank), blanks, scan::sign, not(one_of(is_blank))),
                )
            {
                return Ok(total);
            }
            match accept(input, preceded(blanks, scan::sign)) {
                Some(true) => total -= self.product(input, depth)?,
                Some(false) => total += self.product(input, depth)?,
                None => return Ok(total),
            }
        }
    }

    fn product(self, input: &mut &str, depth: usize) -> Read<BigInt> {
        let mut total = self.power(input, depth)?;
        let operator = || preceded(blanks, alt((scan::times.value(true), '/'.value(false))));
        while let Some(multiply) = accept(input, operator()) {
            let start = *input;
            let operand = self.power(input, depth)?;
            if multiply {
                within_limit(start, total.bits() + operand.bits())?;
                total *= operand;
            } else {
                total = divide(start, total, &operand)?;
            }
        }
        Ok(total)
    }

    /// A signed atom with its exponent: all that may follow a `^` without brackets.
    pub(crate) fn power(self, input: &mut &str, depth: usize) -> Read<BigInt> {
        let mut negative = false;
        while let Some(minus) = accept(input, preceded(blanks, scan::sign)) {
            negative ^= minus;
        }
        accept(input, blanks);
        let start = *input;
        let mut value = self.atom(input, depth)?;
        if let Some(exponent) = scan::superscript(input)? {
            value = raise(start, value, &exponent.into())?;
        } else if accept(input, (blanks, scan::caret)).is_some() {
            value = raise(
                start,
                value,
                &self.power(input, scan::deeper(input, depth)?)?,
            )?;
        }
        Ok(if negative { -value } else { value })
    }

    fn atom(self, input: &mut &str, depth: usize) -> Read<BigInt> {
        if let Some(number) = scan::natural(input)? {
            return Ok(number.into());
        }
        if let Some(p) = self.p
            && accept(input, terminated('p', not(one_of(char::is_alphanumeric)))).is_some()
        {
            return Ok(p.clone().into());
        }
        let start = *input;
        if accept(input, scan::fraction).is_some() {
            let numerator = self.enclosed(input, '}', depth)?;
            accept(input, (blanks, '{')).ok_or_else(|| Fault::expected(input, "'{'"))?;
            return divide(start, numerator, &self.enclosed(input, '}', depth)?);
        }
        let closing =
            accept(input, scan::opening).ok_or_else(|| Fault::expected(input, "a number"))?;
        self.enclosed(input, closing, depth)
    }

    /// A sum and the bracket that closes it.
    fn enclosed(self, input: &mut &str, closing: char, depth: usize) -> Read<BigInt> {
        let value = Self {
            in_list: false,
            ..self
        }
        .sum(input, scan::deeper(input, depth)?)?;
        accept(input, blanks);
        accept(input, closing).ok_or_else(|| Fault::expected(input, &format!("{closing:?}")))?;
        Ok(value)
    }
}

fn within_limit(at: &str, bits: u64) -> Read<()> {
    if bits <= MAX_BITS {
        return Ok(());
    }
    let prime_bits = super::Prime::MAX_BITS;
    Err(Fault::limit(
        at,
        format!(
            "the value is too large: the limit is {prime_bits} bits for a prime and {MAX_BITS} for other numbers"
        ),
    ))
}

fn divide(at: &str, dividend: BigInt, divisor: &BigInt) -> Read<BigInt> {
    if divisor.is_zero() || !dividend.is_multiple_of(divisor) {
        return Err(Fault::input(
            at,
            "the division does not give a whole number",
        ));
    }
    Ok(dividend / divisor)
}

fn raise(at: &str, base: BigInt, exponent: &BigInt) -> Read<BigInt> {
    if exponent.is_negative() {
        return Err(Fault::input(at, "a negative power is not a whole number"));
    }
    if exponent.is_zero() {
        return Ok(BigInt::one());
    }
    if base.bits() <= 1 {
        return Ok(if exponent.is_even() { base.abs() } else { base });
    }
    let exponent = exponent.to_u32().unwrap_or(u32::MAX);
    within_limit(at, (base.bits() - 1) * u64::from(exponent))?;
    let power = base.pow(exponent);
    within_limit(at, power.bits())?;
    Ok(power)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn precedence_is_that_of_mathematics() {
        for (text, value) in [
            ("-2^2", -4),
            ("(-2)^3", -8),
            ("2^3^2", 512),
            ("2*3**2 - 1", 17),
            ("10-3-2", 5),
            ("24/4/2", 3),
            ("0x1F", 31),
            ("1_000", 1000),
            ("2¹⁰ − 3", 1021),
            ("3·2^{4}+1", 49),
            ("(-1)^(10^30)", 1),
            ("5 -3", 2),
        ] {
            assert_eq!(read_integer(text), Ok(value.into()), "{text}");
        }
    }

    #[test]
    fn errors_name_the_cause() {
        for (text, cause) in [
            ("7/2", "whole number"),
            ("1/0", "whole number"),
            ("2^-1", "negative power"),
            ("1e6", "10^6"),
            ("(3", "')'"),
            ("3 4", "one number"),
            ("9^9^9", "too large"),
            ("3+", "end of the text"),
            (&"(".repeat(100_000), "nesting"),
            (&"2^".repeat(100_000), "nesting"),
            (&"7".repeat(100_000), "digits"),
        ] {
            let message = read_integer(text).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
    }
}
