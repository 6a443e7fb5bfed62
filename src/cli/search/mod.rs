//! The commands that search: `min`, `degrees`, `halfsum` and `merge`.

mod counts;
mod minimum;
mod resources;
mod results;

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand};
use num_bigint::BigUint;

use super::Global;
use super::output::{Outcome, Output};
use crate::field::read_integer;
use crate::field::scan::brief;
use crate::{Answer, Error, Family, Method, Prime, PrimeList, Question, Result, Shard};
pub(super) use resources::Resources;
use resources::Searcher;
use results::{Listing, Results};

/// The most primes of a list whose arguments are checked before the work starts.
const CHECKED_AHEAD: usize = 1000;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Find the least degree, how many polynomials have it, and one of them
    #[command(after_help = "Examples:
  sqrtpoly min 137
  sqrtpoly min 5..150 --table
  sqrtpoly min 257 --time 30s")]
    Min {
        /// Odd primes, expressions and ranges such as 5..200
        #[arg(required = true)]
        primes: Vec<String>,
        #[command(flatten)]
        listing: Listing,
        /// The engine; auto takes the cheapest way to a proof
        #[arg(long, default_value = "auto", value_parser = methods(&["auto", "join", "decode", "tree"]))]
        method: Method,
        /// Only prove that the least degree is B or more, by one decoding
        #[arg(long, value_name = "B")]
        at_least: Option<String>,
        /// The seed of the search for a witness, where no proof fits the time
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
        #[command(flatten)]
        work: Work,
    },
    /// Count the polynomials of each degree, beside the expected numbers
    #[command(after_help = "Examples:
  sqrtpoly degrees 113
  sqrtpoly degrees 353 --ts --format latex
  sqrtpoly degrees 173 --time none --state run")]
    Degrees {
        /// Odd primes, expressions and ranges such as 5..200
        #[arg(required = true)]
        primes: Vec<String>,
        /// Count only the Tonelli–Shanks polynomials
        #[arg(long, conflicts_with = "order")]
        ts: bool,
        /// Count only the polynomials whose alternating order is exactly D
        #[arg(long, value_name = "D")]
        order: Option<String>,
        /// The engine; tree is the paper's method
        #[arg(long, default_value = "auto", value_parser = methods(&["auto", "join", "tree"]))]
        method: Method,
        #[command(flatten)]
        work: Work,
    },
    /// Count the sign vectors whose half sums vanish at all of some odd exponents
    #[command(after_help = "Examples:
  sqrtpoly halfsum 37 3
  sqrtpoly halfsum 1009 1 -1 --length 56")]
    Halfsum {
        /// An odd prime, as a number or an expression
        p: String,
        /// Odd exponents, which may be negative
        #[arg(required = true, value_name = "K", value_delimiter = ',')]
        exponents: Vec<String>,
        /// The number of signs, a divisor of (P - 1)/2 [default: (P - 1)/2]
        #[arg(long, value_name = "D")]
        length: Option<String>,
        /// The engine; auto takes a formula or a character sum where that is cheaper
        #[arg(long, default_value = "auto", value_parser = methods(&["auto", "join"]))]
        method: Method,
        #[command(flatten)]
        work: Work,
    },
    /// Add up the shards of a run, and write its result
    #[command(after_help = "Example:
  sqrtpoly degrees 137 --state a --shard 1/2
  sqrtpoly degrees 137 --state b --shard 2/2
  sqrtpoly merge a b")]
    Merge {
        /// The state directories of the shards
        #[arg(required = true, value_name = "DIR")]
        directories: Vec<PathBuf>,
        #[command(flatten)]
        listing: Listing,
    },
}

/// The options that `min`, `degrees` and `halfsum` share.
#[derive(Args)]
pub(super) struct Work {
    #[command(flatten)]
    resources: Resources,
    /// Do only part I of N, counted from 1; `merge` adds the parts up
    #[arg(long, value_name = "I/N", requires = "state")]
    shard: Option<String>,
    /// Cut the work another way, to confirm a result: the join's buckets fix B sums (0 to 3), and
    /// the decoder guesses B more signs
    #[arg(long, value_name = "B", value_parser = clap::value_parser!(u8).range(..=8))]
    split: Option<u8>,
    /// Write the time and memory that an exact answer needs, and do not compute it
    #[arg(long, conflicts_with = "shard")]
    estimate: bool,
}

impl Command {
    pub(super) fn run(self, global: &Global, out: &mut Output) -> Outcome {
        match self {
            Self::Min {
                primes,
                listing,
                method,
                at_least,
                seed,
                work,
            } => {
                let (primes, bound) = (PrimeList::from_args(&primes)?, natural("bound", at_least)?);
                let question = |prime: Prime| match &bound {
                    Some(bound) => Question::at_least(&prime, bound),
                    None => Ok(Question::minimum(&prime)),
                };
                let questions = || {
                    primes
                        .iter()
                        .map(|prime| Ok(question(prime)?.method(method)))
                };
                work.answer_each(questions, seed, listing, global, out)
            }
            Self::Degrees {
                primes,
                ts,
                order,
                method,
                work,
            } => {
                let (primes, order) = (PrimeList::from_args(&primes)?, natural("order", order)?);
                let question = |prime: Prime| match &order {
                    Some(order) => Family::new(&prime, order.clone())
                        .map(|family| Question::degrees_of_order(&family)),
                    None if ts => Ok(Question::degrees_of_order(&Family::tonelli_shanks(&prime))),
                    None => Ok(Question::degrees(&prime)),
                };
                work.answer_each(
                    || {
                        primes
                            .iter()
                            .map(|prime| Ok(question(prime)?.method(method)))
                    },
                    0,
                    Listing::default(),
                    global,
                    out,
                )
            }
            Self::Halfsum {
                p,
                exponents,
                length,
                method,
                work,
            } => {
                let prime = p.parse()?;
                let exponents = exponents
                    .iter()
                    .map(|k| read_integer(k))
                    .collect::<Result<Vec<_>>>()?;
                let question = Question::half_sums(&prime, exponents, natural("length", length)?)?
                    .method(method);
                work.answer_each(
                    || std::iter::once(Ok(question.clone())),
                    0,
                    Listing::default(),
                    global,
                    out,
                )
            }
            Self::Merge {
                directories,
                listing,
            } => {
                let answers = Resources::default()
                    .searcher(global)?
                    .run(|options| crate::merge(&directories, options))?;
                Results::collect(listing, out, |results| {
                    answers
                        .into_iter()
                        .try_for_each(|answer| results.answer(answer))
                })
            }
        }
    }
}

impl Work {
    /// Checks the questions, then answers one after another. One that is past a limit is reported,
    /// and the others go on.
    fn answer_each<I>(
        &self,
        questions: impl Fn() -> I,
        seed: u64,
        listing: Listing,
        global: &Global,
        out: &mut Output,
    ) -> Outcome
    where
        I: Iterator<Item = Result<Question>>,
    {
        let shard: Option<Shard> = self.shard.as_deref().map(str::parse).transpose()?;
        let searcher = (self.resources.searcher(global)?)
            .seed(seed)
            .patient(listing.table);
        let questions = || {
            questions().map(|question| match self.split {
                Some(split) => Ok(question?.split(split.into())),
                None => question,
            })
        };
        // Primes past a word are slow to find in a range, so those are checked as they come.
        let word = |question: &Result<Question>| {
            question
                .as_ref()
                .map_or(true, |question| question.prime().to_u64().is_some())
        };
        let ahead: Vec<_> = (questions().take(CHECKED_AHEAD).take_while(word))
            .map(|question| question.and_then(|q| q.expect_method_serves().map(|()| q)))
            .collect::<Result<_>>()?;
        if let Some(shard) = shard {
            announce(&ahead, shard, &searcher)?;
        }
        Results::collect(listing, out, |results| {
            questions().try_for_each(|question| self.answer(&question?, shard, &searcher, results))
        })
    }

    fn answer(
        &self,
        question: &Question,
        shard: Option<Shard>,
        searcher: &Searcher,
        results: &mut Results,
    ) -> Outcome {
        if self.estimate {
            let estimate = searcher.run(|options| question.estimate(options));
            results.tolerate(estimate, |estimate, out| {
                counts::write_estimate(question, &estimate, out)
            })
        } else if let Some(shard) = shard {
            let outcome = searcher.run(|options| question.run_shard(shard, options));
            results.tolerate(outcome, |(), _| {
                searcher.say(format_args!(
                    "{question}: shard {shard} is done; `sqrtpoly merge` adds the shards up"
                ));
                Ok(())
            })
        } else {
            results.answer(searcher.run(|options| question.answer(options)))
        }
    }
}

/// Starts a state file for each prime, so that `merge` notices a list that was not run to its end.
/// An error shows again when its prime has its turn.
fn announce(questions: &[Question], shard: Shard, searcher: &Searcher) -> Result<()> {
    searcher.run(|options| {
        for question in questions {
            let _ = question.announce_shard(shard, options);
        }
        Ok(())
    })
}

/// Writes one answer, or reports its error.
pub(super) fn write(answer: Result<Answer>, all: bool, out: &mut Output) -> Outcome {
    Results::collect(Listing { all, table: false }, out, |results| {
        results.answer(answer)
    })
}

fn methods(names: &'static [&'static str]) -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}

pub(super) fn natural(what: &str, text: Option<String>) -> Result<Option<BigUint>> {
    let read = |text: String| {
        let number = read_integer(&text)?;
        number
            .to_biguint()
            .ok_or_else(|| Error::Input(format!("the {what} {} is negative", brief(&number))))
    };
    text.map(read).transpose()
}
