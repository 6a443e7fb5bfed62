//! Polynomials: arithmetic, reading and writing.

mod polynomial;
mod write;

pub use polynomial::Polynomial;
pub(crate) use polynomial::{term_limit, with_terms};
pub use write::Notation;
