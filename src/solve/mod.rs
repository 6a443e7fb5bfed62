//! The questions (least degree, distribution, half sums): their costs, and which engine answers.
//!
//! A [`Question`] gets a plan, which depends on nothing else. A `Run` adds up the plan's units in a
//! ledger, here or on other machines, and the finished tally is turned into an [`Answer`].

mod bounds;
mod degrees;
mod half_sums;
mod merge;
mod minimum;
mod plan;
mod question;
#[doc(hidden)]
pub mod remote;
mod run;
mod witness_search;

pub use degrees::{Distribution, Row, degrees, degrees_of_order};
pub use half_sums::{HalfSumCount, half_sum_count};
pub use merge::merge;
pub use minimum::{Minimum, Status, Witness, lowest, minimum};
pub use question::{Answer, Estimate, Method, Question};
