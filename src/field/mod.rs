//! Primes, modular arithmetic, roots of unity and the vector kernels.

pub(crate) mod convolution;
mod factor;
pub(crate) mod fourier;
pub(crate) mod integer;
mod list;
mod primality;
mod prime;
mod radix2;
mod residues;
pub(crate) mod scan;
pub(crate) mod simd;
mod word;

pub(crate) use factor::{Divisors, prime_factors};
pub(crate) use integer::read_integer;
pub use list::PrimeList;
pub use prime::Prime;
pub(crate) use residues::{Int, Pairs, Residues, Ring, with_field};
pub use simd::Kernel;
pub(crate) use word::Fp;
