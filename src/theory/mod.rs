//! The objects of the paper: sign vectors, families, Tonelli–Shanks, the tree, bounds, the heuristic.

mod bounds;
mod check;
mod family;
mod heuristic;
mod signs;

pub use bounds::DegreeBounds;
pub use check::Verdict;
pub use family::{Family, FamilyList};
pub use heuristic::Prediction;
pub use signs::SignVector;
