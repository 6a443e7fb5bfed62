//! Units of work: threads, progress, cancelling, checkpoints and shards.
//!
//! An engine offers a [`Job`]: numbered units, each of which gives a [`Tally`] whatever the others
//! do. A [`Ledger`] records which units are done and their sum, a [`Checkpoint`] keeps a ledger on
//! disk, and [`Context::drive`] runs the units that a ledger still lacks.

mod checkpoint;
mod context;
mod ledger;
mod machine;
mod options;
mod tally;
mod units;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use context::{Context, Job, Pace, Stop, Worker};
pub(crate) use ledger::Ledger;
pub use ledger::Shard;
pub use options::{Budget, Options, Progress};
pub(crate) use tally::Tally;
#[doc(hidden)]
pub use units::read_size;
pub(crate) use units::{describe_bytes, describe_seconds};
