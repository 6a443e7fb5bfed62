//! Primes, modular arithmetic, roots of unity and the vector kernels.

pub(crate) mod simd;
mod word;

pub(crate) use word::Fp;
