//! Lists of primes: numbers, expressions and inclusive ranges, split by spaces or commas.

use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use winnow::combinator::opt;
use winnow::token::{one_of, take_while};

use super::Prime;
use super::integer::Integers;
use super::primality::is_prime;
use super::prime::screen;
use super::scan::{Fault, Read, accept, blanks, brief, is_blank, sees};
use crate::{Error, Result};

/// The largest difference between the ends of a range.
const MAX_WIDTH: u32 = 100_000_000;

/// The size of the largest end of a range. Past it, finding one prime takes seconds.
const MAX_RANGE_BITS: u64 = 1024;

/// A list of odd primes that is not empty. The primes of a range are found as they are needed.
///
/// A single number must be an odd prime. A range takes the odd primes in it; it may span 10^8
/// numbers, of at most 1,024 bits.
///
/// ```
/// use sqrtpoly::PrimeList;
///
/// let list: PrimeList = "1..12, 2^5 - 1 0x101".parse()?;
/// let primes: Vec<_> = list.iter().filter_map(|p| p.to_u64()).collect();
/// assert_eq!(primes, [3, 5, 7, 11, 31, 257]);
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PrimeList(Vec<Run>);

/// The primes from `first` to `last`.
#[derive(Clone, Debug)]
struct Run {
    first: Prime,
    last: BigUint,
}

enum Item {
    Single(BigUint),
    Range(BigUint, BigUint),
}

impl PrimeList {
    /// Reads the arguments of a command as one list.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) fn from_args(args: &[impl AsRef<str>]) -> Result<Self> {
        let args: Vec<_> = args
            .iter()
            .map(|arg| arg.as_ref().trim_matches(is_blank))
            .collect();
        if args.contains(&"") {
            return Err(Error::Input(
                "an argument is empty where a prime is needed".into(),
            ));
        }
        args.join(" ").parse()
    }

    /// Whether `prime` is in the list.
    pub fn contains(&self, prime: &Prime) -> bool {
        let holds = |run: &Run| (run.first.value()..=&run.last).contains(&prime.value());
        self.0.iter().any(holds)
    }

    /// The primes, in the order written.
    pub fn iter(&self) -> impl Iterator<Item = Prime> + '_ {
        self.0.iter().flat_map(|run| {
            std::iter::once(run.first.clone())
                .chain(primes_between(run.first.value() + 2u8, &run.last))
        })
    }
}

impl FromStr for PrimeList {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let written = items(&mut &*text).map_err(|fault| fault.locate(text))?;
        if written.is_empty() {
            return Err(Error::Input("the list of primes is empty".into()));
        }
        // Every cheap refusal comes before the first primality test, which can take a while.
        let screened = written.into_iter().map(|(low, high)| match high {
            None => screen(low).map(Item::Single),
            Some(high) => screen_range(&low, &high),
        });
        let screened: Vec<Item> = screened.collect::<Result<_>>()?;
        screened
            .into_iter()
            .map(run)
            .collect::<Result<_>>()
            .map(Self)
    }
}

fn items(input: &mut &str) -> Read<Vec<(BigInt, Option<BigInt>)>> {
    let integers = Integers {
        in_list: true,
        p: None,
    };
    let separator = |c| is_blank(c) || c == ',';
    let mut items = Vec::new();
    accept(input, take_while(0.., separator));
    while !input.is_empty() {
        if sees(input, ('0', one_of('0'..='9'))) {
            return Err(Fault::input(
                input,
                "a number starts with 0; commas separate primes, not thousands",
            ));
        }
        let low = integers.sum(input, 0)?;
        let high = accept(input, (blanks, "..", opt('='))).map(|_| integers.sum(input, 0));
        items.push((low, high.transpose()?));
        if accept(input, take_while(1.., separator)).is_none() && !input.is_empty() {
            return Err(Fault::expected(input, "a space, a comma or `..`"));
        }
    }
    Ok(items)
}

fn screen_range(low: &BigInt, high: &BigInt) -> Result<Item> {
    let name = format!("the range {}..{}", brief(low), brief(high));
    let (Some(low), Some(high)) = (low.to_biguint(), high.to_biguint()) else {
        return Err(Error::Input(format!("{name} has a negative end")));
    };
    if low > high {
        Err(Error::Input(format!("{name} is reversed")))
    } else if &high - &low > MAX_WIDTH.into() {
        Err(Error::Limit(format!(
            "{name} is wider than the limit of {MAX_WIDTH} numbers"
        )))
    } else if high.bits() > MAX_RANGE_BITS {
        Err(Error::Limit(format!(
            "{name} is past the limit of {MAX_RANGE_BITS} bits for a range"
        )))
    } else {
        Ok(Item::Range(low, high))
    }
}

fn run(item: Item) -> Result<Run> {
    match item {
        Item::Single(last) => Ok(Run {
            first: Prime::new(last.clone())?,
            last,
        }),
        Item::Range(low, last) => {
            let first = primes_between(&low | BigUint::from(1u8), &last)
                .next()
                .ok_or_else(|| {
                    Error::Input(format!(
                        "the range {}..{} holds no odd prime",
                        brief(&low),
                        brief(&last)
                    ))
                })?;
            Ok(Run { first, last })
        }
    }
}

fn primes_between(odd: BigUint, last: &BigUint) -> impl Iterator<Item = Prime> {
    std::iter::successors(Some(odd), |n| Some(n + 2u8))
        .take_while(move |n| n <= last)
        .filter(is_prime)
        .map(Prime::trusted)
}
