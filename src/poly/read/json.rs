//! Our own JSON: objects with `p` and `terms`, one after another, or a bare list of terms.

use num_bigint::{BigInt, BigUint};
use num_traits::Signed;
use serde::Deserialize;
use serde_json::value::RawValue;
use winnow::combinator::alt;

use super::{Reader, expect_modulus};
use crate::field::scan::{blanks, brief, is_blank, sees};
use crate::field::{Int, read_integer};
use crate::poly::Function;
use crate::poly::arithmetic::Sum;
use crate::{Error, Result};

/// Numbers stay as text, since a bare one may be too long for a double.
type Term<'a> = (&'a RawValue, &'a RawValue);

#[derive(Deserialize)]
struct Record<'a> {
    #[serde(borrow)]
    p: Option<&'a RawValue>,
    #[serde(borrow)]
    terms: Option<Vec<Term<'a>>>,
}

pub(super) fn is_json(text: &str) -> bool {
    let object = || ('{', blanks, '"');
    let list = ('[', blanks, alt((object(), ('[', blanks, '"'))));
    sees(text, (blanks, object())) || sees(text, (blanks, list))
}

impl<T: Int> Reader<'_, T> {
    pub(super) fn json(&mut self, text: &str) -> Result<Vec<Function>> {
        let text = text.trim_start_matches(is_blank);
        let records = if text.starts_with('{') {
            serde_json::Deserializer::from_str(text)
                .into_iter()
                .collect()
        } else if sees(text, ('[', blanks, '{')) {
            serde_json::from_str(text)
        } else {
            serde_json::from_str(text).map(|terms| vec![Record { p: None, terms }])
        };
        let records = records
            .map_err(|error| Error::Input(format!("cannot read the JSON: {}", brief(&error))))?;
        records
            .into_iter()
            .map(|record| self.record(record))
            .collect()
    }

    fn record(&mut self, record: Record) -> Result<Function> {
        if let Some(p) = record.p {
            expect_modulus(self.prime, &integer(p)?)?;
        }
        let missing = || {
            Error::Input(
                "a JSON object holds no polynomial: its `terms` are missing or null".into(),
            )
        };
        self.json_terms(&record.terms.ok_or_else(missing)?)
    }

    fn json_terms(&mut self, terms: &[Term]) -> Result<Function> {
        let mut sum = Sum::new();
        for (exponent, coefficient) in terms {
            let exponent = BigUint::try_from(integer(exponent)?)
                .map_err(|_| Error::Input("an exponent in the JSON is negative".into()))?;
            let coefficient = integer(coefficient)?;
            let mut term = self.arithmetic.monomial(&exponent, coefficient.magnitude());
            if coefficient.is_negative() {
                self.arithmetic.negate(&mut term);
            }
            self.arithmetic.add(&mut sum, term)?;
        }
        let terms = self.arithmetic.total(sum)?;
        Ok(self.finish(terms))
    }
}

fn integer(value: &RawValue) -> Result<BigInt> {
    let text = value.get().trim_matches('"');
    text.parse::<u64>()
        .map_or_else(|_| read_integer(text), |word| Ok(word.into()))
}
