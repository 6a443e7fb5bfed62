//! Polynomials: arithmetic, reading and writing.

mod arithmetic;
mod function;
mod polynomial;
pub(crate) mod read;
mod write;

pub(crate) use function::Function;
pub use polynomial::Polynomial;
pub(crate) use polynomial::{term_limit, with_terms};
pub use write::Notation;
