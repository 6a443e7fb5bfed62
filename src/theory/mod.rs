//! The objects of the paper: sign vectors, families, Tonelli–Shanks, the tree, bounds, the heuristic.

mod bounds;
mod check;
mod coset;
mod family;
mod heuristic;
mod signs;
mod tree;

pub use bounds::DegreeBounds;
pub use check::Verdict;
pub use coset::Coset;
pub use family::{Family, FamilyList};
pub use heuristic::Prediction;
pub use signs::SignVector;
pub use tree::Tree;
