//! Polynomials that compute square roots modulo a prime.
//!
//! Let p be an odd prime and r = (p − 1)/2. A polynomial f *computes square roots* if f(a)² = a
//! for each of the r nonzero squares a. There are 2^r of degree below r, one for each choice of a
//! root at every square, which is a [`SignVector`].
//!
//! ```
//! use sqrtpoly::{BigUint, Family, Options, Prime};
//!
//! // The least degree, proved, and a polynomial that has it.
//! let minimum = sqrtpoly::minimum(&Prime::try_from(41)?, &Options::new())?;
//! assert_eq!(minimum.degree, BigUint::from(17u8));
//! let f = minimum.witness.expect("41 is small");
//! assert_eq!(f.polynomial().eval(&2u8.into()).pow(2) % 41u8, BigUint::from(2u8));
//!
//! // A closed formula for a large field.
//! let family = Family::tonelli_shanks(&"2^255-19".parse()?);
//! assert_eq!(family.polynomial(&family.all_plus()?)?.terms().count(), 2);
//! # Ok::<(), sqrtpoly::Error>(())
//! ```
//!
//! | To find | Use |
//! |---|---|
//! | the least degree | [`minimum`], or [`lowest`] within a [`Family`] |
//! | how many polynomials have each degree | [`degrees`], [`degrees_of_order`] |
//! | how many sign vectors have vanishing half sums | [`half_sum_count`] |
//! | the polynomial of a sign vector | [`Family::polynomial`], [`Coset::polynomial`] |
//! | whether a polynomial computes square roots | [`Polynomial::parse`], [`Polynomial::check`], [`Tree`] |
//! | bounds and the heuristic, with no search | [`DegreeBounds`], [`Prediction`] |
//! | an estimate, one method, or a shard | [`Question`], [`merge`] |
//!
//! [`Options`] sets the time, memory, threads and checkpoints of a search. The library never prints
//! or exits. The default feature `cli` builds the `sqrtpoly` command, and a library can leave it out.
//!
//! The questions and their names are from Chnaras and Kupinsky, *The Structure and Degrees of
//! Polynomials Computing Square Roots mod p*, arXiv:2511.22881.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod engine;
mod error;
mod field;
mod poly;
mod run;
mod solve;
mod theory;

pub use error::{Error, Result};
pub use field::{Kernel, Prime, PrimeList};
pub use num_bigint::{BigInt, BigUint};
pub use poly::{Notation, Polynomial};
pub use run::{Budget, Options, Progress, Shard};
pub use solve::{
    Answer, Distribution, Estimate, HalfSumCount, Method, Minimum, Question, Row, Status, Witness,
    degrees, degrees_of_order, half_sum_count, lowest, merge, minimum,
};
pub use theory::{Coset, DegreeBounds, Family, FamilyList, Prediction, SignVector, Tree, Verdict};
// For the Python binding, which is released together with this crate.
#[doc(hidden)]
pub use {run::read_size, solve::remote};
