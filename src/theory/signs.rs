//! Sign vectors ε ∈ {±1}^d and the flip shift σ(ε) = (ε_1, …, ε_(d−1), −ε_0).
//!
//! Continue ε by ε_(n+d) = −ε_n. Then σ is the plain shift of a sequence of period 2d.

use std::fmt::{self, Write};
use std::str::FromStr;

use num_bigint::BigUint;
use winnow::combinator::{alt, opt, terminated};
use winnow::prelude::*;
use winnow::token::{one_of, take_while};

use crate::field::scan::{self, Fault, Read, accept, blanks, brief, is_blank};
use crate::field::{Int, Prime, prime_factors};
use crate::{Error, Result};

/// One or more signs. Vectors are ordered as their text is, with `+` before `-`.
///
/// ```
/// use sqrtpoly::SignVector;
///
/// let signs: SignVector = "1,1,-1,-1,1,1".parse()?;
/// assert_eq!(signs.to_string(), "++--++");
/// assert_eq!(signs.flip_shift(1).to_string(), "+--++-");
/// assert_eq!(signs.alternating_order(), 2);
/// assert_eq!(signs.orbit().count(), 4);
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SignVector {
    minus: Vec<bool>,
}

#[expect(clippy::len_without_is_empty, reason = "a sign vector is never empty")]
impl SignVector {
    /// The vector with −1 wherever `minus` is true. There must be at least one entry.
    pub fn from_bools(minus: impl IntoIterator<Item = bool>) -> Result<Self> {
        let minus: Vec<bool> = minus.into_iter().collect();
        if minus.is_empty() {
            return Err(Error::Input("no signs were given".into()));
        }
        Ok(Self { minus })
    }

    /// The number of signs.
    pub fn len(&self) -> usize {
        self.minus.len()
    }

    /// The signs, with true for −1.
    pub fn as_bools(&self) -> &[bool] {
        &self.minus
    }

    /// Entry `n` of the continued sequence.
    fn continued(&self, n: usize) -> bool {
        self.minus[n % self.len()] ^ (n / self.len() % 2 == 1)
    }

    /// `len` entries of the continued sequence, from `start`.
    pub(super) fn window(&self, start: usize, len: usize) -> Self {
        let period = self
            .minus
            .iter()
            .copied()
            .chain(self.minus.iter().map(|minus| !minus));
        Self {
            minus: period.cycle().skip(start).take(len).collect(),
        }
    }

    /// The flip shift applied `steps` times; a negative number goes backward.
    #[must_use]
    pub fn flip_shift(&self, steps: i64) -> Self {
        self.window(steps.rem_euclid(2 * self.len() as i64) as usize, self.len())
    }

    /// The signed half sum H_(d,k) = Σ ε_n·η^(nk) modulo `prime`, for an odd `k`.
    ///
    /// The length d must divide r, and η is the root of order 2d, chosen as in
    /// [`Family::root`](crate::Family::root).
    ///
    /// ```
    /// use sqrtpoly::{Prime, SignVector};
    ///
    /// // 1 + 3 − 9, as 3 is the root of order 6 modulo 7.
    /// let signs: SignVector = "++-".parse()?;
    /// assert_eq!(signs.half_sum(&Prime::try_from(7)?, 1)?, 2u32.into());
    /// # Ok::<(), sqrtpoly::Error>(())
    /// ```
    pub fn half_sum(&self, prime: &Prime, k: i64) -> Result<BigUint> {
        let (d, p) = (self.len() as u64, prime.value());
        if k % 2 == 0 {
            return Err(Error::Input(format!("the exponent {k} is not odd")));
        }
        if prime.r().rem_word(d) != 0 {
            return Err(Error::Input(format!(
                "the length {d} does not divide r = {}",
                brief(prime.r())
            )));
        }
        let exponent = k.rem_euclid(2 * d as i64) as u64;
        let ratio = prime
            .root_of_unity(&(2 * d).into())?
            .pow_mod(&exponent.into(), p);
        let horner = |sum: BigUint, &minus: &bool| {
            (sum * &ratio + if minus { p - 1u8 } else { 1u8.into() }) % p
        };
        Ok(self.minus.iter().rev().fold(BigUint::ZERO, horner))
    }

    /// The least a > 0 with σ^a(ε) = −ε. It divides the length, with an odd quotient.
    pub fn alternating_order(&self) -> usize {
        let mut order = self.len();
        for l in prime_factors(order as u64)
            .into_iter()
            .filter(|&l| l != 2)
            .map(|l| l as usize)
        {
            let negated_by = |shift: usize| {
                self.minus
                    .iter()
                    .zip(&self.minus[shift..])
                    .all(|(a, b)| a != b)
            };
            while order.is_multiple_of(l) && negated_by(order / l) {
                order /= l;
            }
        }
        order
    }

    /// The distinct vectors ε, σ(ε), σ²(ε), …; their number is twice the alternating order.
    pub fn orbit(&self) -> impl ExactSizeIterator<Item = Self> + '_ {
        (0..2 * self.alternating_order()).map(|start| self.window(start, self.len()))
    }

    /// The least vector of the orbit, in linear time. Two vectors share an orbit exactly when they
    /// share this one.
    #[must_use]
    pub fn orbit_representative(&self) -> Self {
        // Two starts race. When one loses after k equal entries, so do the k starts that follow it.
        let period = 2 * self.len();
        let (mut best, mut rival, mut k) = (0, 1, 0);
        while rival < period && k < period {
            match (self.continued(best + k), self.continued(rival + k)) {
                (false, true) => (rival, k) = (rival + k + 1, 0),
                (true, false) => (best, rival, k) = (rival, (best + k + 1).max(rival + 1), 0),
                _ => k += 1,
            }
        }
        self.window(best, self.len())
    }
}

/// Reads `++-+` or `1,1,-1,1`, with or without brackets and white space.
impl FromStr for SignVector {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let text = text.trim_matches(is_blank);
        Self::from_bools(read_signs(&mut &*text).map_err(|fault| fault.locate(text))?)
    }
}

fn read_signs(input: &mut &str) -> Read<Vec<bool>> {
    let separator = |c| is_blank(c) || matches!(c, ',' | ';');
    let numeric = input.contains('1');
    let closing = accept(input, alt((scan::opening, '['.value(']'))));
    let mut minus = Vec::new();
    loop {
        accept(input, take_while(0.., separator));
        if closing.is_some_and(|closing| {
            accept(input, (closing, blanks, winnow::combinator::eof)).is_some()
        }) || (closing.is_none() && input.is_empty())
        {
            return Ok(minus);
        }
        let sign = if numeric {
            let one = ('1', winnow::combinator::not(one_of('0'..='9')));
            accept(input, terminated(opt(scan::sign), one)).map(|sign| sign == Some(true))
        } else {
            accept(input, scan::sign)
        };
        minus.push(
            sign.ok_or_else(|| Fault::expected(input, "signs written like ++-+ or 1,1,-1,1"))?,
        );
    }
}

impl fmt::Display for SignVector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.minus
            .iter()
            .try_for_each(|&minus| f.write_char(if minus { '-' } else { '+' }))
    }
}

impl fmt::Debug for SignVector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SignVector({self})")
    }
}
