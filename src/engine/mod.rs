//! The engines. Each offers its work as a [`crate::run::Job`], with a model of its [`Cost`].

mod buffer;
mod characters;
mod decode;
mod groups;
mod half_sums;
mod join;
mod orbits;
mod tree;

use buffer::Buffer;
pub(crate) use characters::Characters;
pub(crate) use decode::{DecodePlan, Decoder};
pub(crate) use groups::Groups;
pub(crate) use half_sums::{HalfSums, log2};
pub(crate) use join::{FourList, Join, JoinPlan, Triples, TriplesPlan};
use orbits::Orbits;
pub(crate) use tree::TreeMethod;

/// What a job needs on the reference machine of docs/benchmarks.md.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// Seconds before the first unit.
    pub(crate) setup: f64,
    /// Seconds of one core for all the units.
    pub(crate) work: f64,
    pub(crate) bytes: f64,
}

impl Cost {
    pub(crate) fn wall(&self, threads: usize) -> f64 {
        self.setup + self.work / threads as f64
    }
}
