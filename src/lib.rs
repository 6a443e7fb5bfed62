//! Polynomials that compute square roots modulo a prime.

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
pub use field::*;
pub use num_bigint::{BigInt, BigUint};
pub use poly::*;
pub use run::*;
pub use solve::*;
pub use theory::*;
