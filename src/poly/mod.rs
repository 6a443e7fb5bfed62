//! Polynomials: arithmetic, reading and writing.
