//! `min`, `degrees`, `halfsum` and `merge`, through the real command, and the examples of the docs.
//!
//! No test depends on how fast the machine is, or on what the cost models estimate.

#![cfg(feature = "cli")]

mod agreement;
mod bounds;
mod counts;
#[cfg(unix)]
mod docs;
mod errors;
#[cfg(unix)]
mod faults;
mod formats;
mod half_sums;
mod minima;
mod oracle;
mod resume;
mod shards;
mod state;
#[path = "../support/mod.rs"]
mod support;
