//! What can be asked, and what comes back.

use std::collections::BTreeSet;
use std::fmt;
use std::str::FromStr;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::ToPrimitive;
use serde::{Deserialize, Serialize};
use serde_with::{DisplayFromStr, serde_as};

use super::run::Run;
use super::{Distribution, HalfSumCount, Minimum, Witness, bounds};
use crate::field::scan::brief;
use crate::run::{Checkpoint, Context};
use crate::{Error, Family, Options, Prime, Result, Shard};

/// The most signs in a half sum, and the most exponents.
const MAX_LENGTH: usize = 1 << 20;
const MAX_EXPONENTS: usize = 1 << 12;

/// Which engine answers a question.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// The cheapest way to an exact answer.
    #[default]
    Auto,
    /// The meet in the middle on half sums.
    Join,
    /// List decoding, for the least degree when p ≡ 1 mod 4.
    Decode,
    /// The paper's method, for all the polynomials of a prime p ≡ 1 mod 4 up to 113.
    Tree,
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        serde_json::from_value(name.trim().into()).map_err(|_| {
            Error::Input(format!(
                "there is no method {name:?}; the methods are auto, join, decode and tree"
            ))
        })
    }
}

/// A question as a value, for what the plain functions do not offer: a choice of method, an
/// estimate, or a shard.
///
/// ```
/// use sqrtpoly::{Answer, Method, Options, Prime, Question};
///
/// let question = Question::minimum(&Prime::try_from(61)?).method(Method::Tree);
/// assert!(question.estimate(&Options::new())?.seconds < 60.0);
/// let Answer::Minimum(minimum) = question.answer(&Options::new())? else { unreachable!() };
/// assert_eq!((minimum.degree, minimum.method), (23u32.into(), "tree"));
/// # Ok::<(), sqrtpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Question(pub(super) Asked);

/// A question as state files hold it.
#[serde_as]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Asked {
    #[serde_as(as = "DisplayFromStr")]
    pub(super) p: Prime,
    #[serde(flatten)]
    pub(super) kind: Kind,
    pub(super) method: Method,
    pub(super) split: Option<usize>,
}

#[serde_as]
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "question", rename_all = "lowercase")]
pub(super) enum Kind {
    Min,
    /// The deepest vectors of the whole problem, if any reach `depth`.
    Bound {
        depth: usize,
    },
    Lowest {
        #[serde_as(as = "DisplayFromStr")]
        order: BigUint,
    },
    Degrees {
        #[serde_as(as = "Option<DisplayFromStr>")]
        order: Option<BigUint>,
    },
    Halfsum {
        length: usize,
        exponents: Vec<u64>,
    },
}

/// The answer to a [`Question`], in the variant of its constructor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// From [`Question::minimum`] and [`Question::at_least`].
    Minimum(Minimum),
    /// From [`Question::lowest`].
    Lowest(Witness),
    /// From [`Question::degrees`] and [`Question::degrees_of_order`].
    Degrees(Distribution),
    /// From [`Question::half_sums`].
    HalfSums(HalfSumCount),
}

/// What an exact answer would take on this machine. The time is right within a factor of two.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The engine that would run.
    pub method: &'static str,
    /// The time with all the threads, less what saved state holds.
    pub seconds: f64,
    /// The time of one core for the same units.
    pub core_seconds: f64,
    /// The memory.
    pub bytes: f64,
    /// The number of independent units in the whole job.
    pub units: u64,
}

impl Question {
    pub(super) fn new(prime: &Prime, kind: Kind) -> Self {
        Self(Asked {
            p: prime.clone(),
            kind,
            method: Method::Auto,
            split: None,
        })
    }

    /// The question of [`minimum`](crate::minimum).
    pub fn minimum(prime: &Prime) -> Self {
        Self::new(prime, Kind::Min)
    }

    /// Whether the least degree is at least `degree`, by one decoding. The [`Minimum`] has that lower
    /// bound, or is proved if some polynomial lies below it.
    pub fn at_least(prime: &Prime, degree: &BigUint) -> Result<Self> {
        if *degree < 2u8.into() || degree >= prime.r() {
            return Err(Error::Input(format!(
                "a bound of {} says nothing for p = {}; it must be from 2 to (p - 3)/2",
                brief(degree),
                brief(prime)
            )));
        }
        // The decoder refuses every prime for which this saturates.
        let depth = (prime.r() - degree).to_usize().unwrap_or(usize::MAX);
        Ok(Self::new(prime, Kind::Bound { depth }))
    }

    /// The question of [`lowest`](crate::lowest).
    pub fn lowest(family: &Family) -> Self {
        Self::new(
            family.prime(),
            Kind::Lowest {
                order: family.order().clone(),
            },
        )
    }

    /// The question of [`degrees`](crate::degrees).
    pub fn degrees(prime: &Prime) -> Self {
        Self::new(prime, Kind::Degrees { order: None })
    }

    /// The question of [`degrees_of_order`](crate::degrees_of_order).
    pub fn degrees_of_order(family: &Family) -> Self {
        Self::new(
            family.prime(),
            Kind::Degrees {
                order: Some(family.order().clone()),
            },
        )
    }

    /// The question of [`half_sum_count`](crate::half_sum_count).
    pub fn half_sums(
        prime: &Prime,
        exponents: impl IntoIterator<Item: Into<BigInt>>,
        length: Option<BigUint>,
    ) -> Result<Self> {
        let (r, length) = (prime.r(), length.as_ref().unwrap_or(prime.r()));
        if *length == BigUint::ZERO || !r.is_multiple_of(length) {
            return Err(Error::Input(format!(
                "the length {} does not divide (p - 1)/2 = {}",
                brief(length),
                brief(r)
            )));
        }
        let period = BigInt::from(length << 1u8);
        let reduce = |k: BigInt| match k.is_odd() {
            true => Ok(k.mod_floor(&period).to_u64().unwrap_or(1)),
            false => Err(Error::Input(format!(
                "the exponent {} is even; half sums take odd exponents",
                brief(&k)
            ))),
        };
        let distinct: BTreeSet<u64> = exponents
            .into_iter()
            .map(|k| reduce(k.into()))
            .collect::<Result<_>>()?;
        if distinct.is_empty() {
            return Err(Error::Input("no exponent was given".into()));
        }
        let Some(length) = length.to_usize().filter(|&d| d <= MAX_LENGTH) else {
            return Err(Error::Limit(format!(
                "the sums have {} signs; the limit is {MAX_LENGTH}. Choose a shorter --length",
                brief(length)
            )));
        };
        if distinct.len() > MAX_EXPONENTS {
            return Err(Error::Limit(format!(
                "there are {} exponents; the limit is {MAX_EXPONENTS}",
                distinct.len()
            )));
        }
        // An exponent prime to 2d has the fewest orbits and the most even buckets, so it goes first.
        let mut exponents = Vec::from_iter(distinct);
        exponents.sort_by_key(|k| k.gcd(&(length as u64)));
        Ok(Self::new(prime, Kind::Halfsum { length, exponents }))
    }

    /// Asks for one engine.
    pub fn method(mut self, method: Method) -> Self {
        self.0.method = method;
        self
    }

    /// Cuts the work another way, for an independent second run: a bucket of the join fixes as near
    /// to `split` sums as it can, and the decoder guesses `split` more signs than it must.
    pub fn split(mut self, split: usize) -> Self {
        self.0.split = Some(split);
        self
    }

    /// The prime p.
    pub fn prime(&self) -> &Prime {
        &self.0.p
    }

    /// Answers within the budget of `options`. Past it the least degree is bounded, and any other
    /// question is refused with [`Error::Limit`].
    pub fn answer(&self, options: &Options) -> Result<Answer> {
        let context = Context::new(options)?;
        match self.0.kind {
            Kind::Min => {
                // Bounds open their first file only after half of the budget.
                (options.state.as_deref()).map_or(Ok(()), Checkpoint::expect_writable)?;
                bounds::prove_or_bound(self, &context).map(Answer::Minimum)
            }
            _ => {
                let mut run = Run::open(self, Shard::WHOLE, &context)?;
                run.complete(&context)?;
                run.answer(&context)
            }
        }
    }

    /// What an exact answer would take. [`Error::Limit`] means that no engine can give one.
    pub fn estimate(&self, options: &Options) -> Result<Estimate> {
        let context = Context::new(options)?;
        Run::open(self, Shard::WHOLE, &context)?.estimate(&context)
    }

    /// Does one part of the work and leaves it in the state directory, for [`merge`](crate::merge).
    pub fn run_shard(&self, shard: Shard, options: &Options) -> Result<()> {
        if options.state.is_none() {
            return Err(Error::Input(
                "a shard needs --state, the directory that keeps its result".into(),
            ));
        }
        let context = Context::new(options)?;
        Run::open(self, shard, &context)?.complete(&context)
    }

    /// Starts the state file of a shard, so that [`merge`](crate::merge) misses its result even if
    /// the work never begins.
    #[cfg(feature = "cli")]
    pub(crate) fn announce_shard(&self, shard: Shard, options: &Options) -> Result<()> {
        options.check_cancelled()?;
        Run::open(self, shard, &Context::new(options)?)?.save()
    }

    /// The family whose sign vectors are searched.
    pub(super) fn family(&self) -> Result<Family> {
        match &self.0.kind {
            Kind::Lowest { order } | Kind::Degrees { order: Some(order) } => {
                Family::new(self.prime(), order.clone())
            }
            _ => Ok(Family::whole(self.prime())),
        }
    }

    /// A word for the kind of question.
    pub(super) fn command(&self) -> &'static str {
        match self.0.kind {
            Kind::Min | Kind::Bound { .. } => "min",
            Kind::Lowest { .. } => "lowest",
            Kind::Degrees { .. } => "degrees",
            Kind::Halfsum { .. } => "halfsum",
        }
    }
}

/// The question much as the command line asks it.
impl fmt::Display for Question {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (p, r) = (brief(self.prime()), self.prime().r());
        let is_ts = self.family().is_ok_and(|family| family.is_tonelli_shanks());
        match &self.0.kind {
            Kind::Min => write!(f, "min {p}")?,
            Kind::Bound { depth } => write!(f, "min {p} --at-least {}", brief(&(r - depth)))?,
            Kind::Lowest { .. } if is_ts => write!(f, "ts {p} --lowest")?,
            Kind::Lowest { order } => write!(f, "lowest {p} --order {}", brief(order))?,
            Kind::Degrees { order: None } => write!(f, "degrees {p}")?,
            Kind::Degrees { .. } if is_ts => write!(f, "degrees {p} --ts")?,
            Kind::Degrees { order: Some(order) } => {
                write!(f, "degrees {p} --order {}", brief(order))?
            }
            Kind::Halfsum { length, exponents } => {
                write!(f, "halfsum {p}")?;
                let sorted = BTreeSet::from_iter(exponents);
                sorted.iter().take(8).try_for_each(|k| write!(f, " {k}"))?;
                if sorted.len() > 8 {
                    write!(f, " …")?;
                }
                if *r != (*length).into() {
                    write!(f, " --length {length}")?;
                }
            }
        }
        if self.0.method != Method::Auto {
            write!(
                f,
                " --method {}",
                format!("{:?}", self.0.method).to_lowercase()
            )?;
        }
        self.0
            .split
            .map_or(Ok(()), |split| write!(f, " --split {split}"))
    }
}
