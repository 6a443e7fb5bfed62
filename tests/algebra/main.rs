//! Primes, polynomials, the objects of the paper, and the commands that need no search.

#[cfg(feature = "cli")]
mod commands;
mod cosets;
mod families;
#[cfg(feature = "cli")]
mod formats;
#[cfg(feature = "cli")]
mod gp;
mod primes;
mod reading;
mod signs;
#[path = "../support/mod.rs"]
mod support;
