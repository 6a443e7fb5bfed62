//! The vector back ends, and the choice between them at run time.
//!
//! A kernel is written once, as plain loops over fixed blocks, generic in [`Isa`] and marked
//! `#[inline(always)]`. [`vectorize!`] compiles it for each back end and dispatches once, outside
//! the loops. `Isa` holds only the few operations that the compiler does not find by itself.

#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// A set of vector instructions. Every kernel gives the same results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kernel {
    /// Portable code, for any processor.
    Scalar,
    /// x86-64 with AVX2.
    Avx2,
    /// x86-64 with AVX-512 F, BW, CD, DQ and VL.
    Avx512,
}

impl Kernel {
    const ALL: [Self; 3] = [Self::Scalar, Self::Avx2, Self::Avx512];

    /// The kernels that this processor has, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|k| k.backend().is_ok())
    }

    /// The kernel named by the variable `SQRTPOLY_SIMD`, or else the fastest available.
    pub(crate) fn from_environment() -> Result<Self> {
        match std::env::var_os("SQRTPOLY_SIMD").filter(|name| !name.is_empty()) {
            Some(name) => (name.to_string_lossy().parse())
                .map_err(|error| Error::Input(format!("SQRTPOLY_SIMD: {error}"))),
            None => Ok(Self::available().last().unwrap_or(Self::Scalar)),
        }
    }

    pub(crate) fn backend(self) -> Result<Backend> {
        let found = match self {
            Self::Scalar => Some(Backend::Scalar),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => pulp::x86::V3::try_new().map(Backend::Avx2),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => pulp::x86::V4::try_new().map(Backend::Avx512),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx2 | Self::Avx512 => None,
        };
        found.ok_or_else(|| {
            Error::Input(format!(
                "this processor lacks the {self} kernel; unset SQRTPOLY_SIMD to use the best one it has"
            ))
        })
    }
}

impl fmt::Display for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scalar => "scalar",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
        })
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let named = |kernel: &Self| kernel.to_string().eq_ignore_ascii_case(name.trim());
        Self::ALL.into_iter().find(named).ok_or_else(|| {
            Error::Input(format!(
                "there is no kernel {name:?}; the kernels are scalar, avx2 and avx512"
            ))
        })
    }
}

/// A kernel together with the proof that the processor has it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(pulp::x86::V3),
    #[cfg(target_arch = "x86_64")]
    Avx512(pulp::x86::V4),
}

/// Evaluates `$body` with `$isa` bound to the [`Isa`] of `$backend`, and its instructions enabled.
macro_rules! vectorize {
    ($backend:expr, |$isa:pat_param| $body:expr) => {
        match $backend {
            $crate::field::simd::Backend::Scalar => {
                let $isa = $crate::field::simd::Portable;
                $body
            }
            #[cfg(target_arch = "x86_64")]
            $crate::field::simd::Backend::Avx2(token) => {
                token.vectorize($crate::field::simd::once(
                    #[inline(always)]
                    || {
                        let $isa = token;
                        $body
                    },
                ))
            }
            #[cfg(target_arch = "x86_64")]
            $crate::field::simd::Backend::Avx512(token) => {
                token.vectorize($crate::field::simd::once(
                    #[inline(always)]
                    || {
                        let $isa = token;
                        $body
                    },
                ))
            }
        }
    };
}
pub(crate) use vectorize;

/// Makes a closure `FnOnce` and no more. Any other kind is called through a shim, which the
/// compiler may leave out of line, and so without the vector instructions.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn once<T, F: FnOnce() -> T>(closure: F) -> F {
    closure
}

/// Hints that `items[index]`, which need not exist, is about to be used.
#[inline(always)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let _address = items.as_ptr().wrapping_add(index);
    #[cfg(target_arch = "x86_64")]
    x86::prefetch(_address);
}

/// 32 lanes of 16 bits.
pub(crate) type Shorts = [u16; 32];

/// Declares an operation that works lane by lane.
macro_rules! lanewise {
    ($name:ident, $operation:expr) => {
        #[inline(always)]
        fn $name(self, mut a: Shorts, b: Shorts) -> Shorts {
            (0..32).for_each(|i| a[i] = $operation(a[i], b[i]));
            a
        }
    };
}

/// Operations on blocks of 512 bits. The provided bodies define what each must do.
pub(crate) trait Isa: Copy {
    lanewise!(add, u16::wrapping_add);
    lanewise!(sub, u16::wrapping_sub);
    lanewise!(and, |a, b| a & b);
    lanewise!(min, u16::min);
    lanewise!(mul_low, u16::wrapping_mul);
    lanewise!(mul_high, |a, b| ((u32::from(a) * u32::from(b)) >> 16)
        as u16);

    /// Bit i of the result says whether word `slots[i]` of `table` has all of `bits[i]`. The length
    /// of `table` is a power of two up to 2^31, and slots are taken modulo it.
    #[inline(always)]
    fn test_bits(self, table: &[u32], slots: &[u32; 16], bits: &[u32; 16]) -> u16 {
        let wrap = table.len() - 1;
        (0..16).fold(0, |found, i| {
            found | u16::from(table[slots[i] as usize & wrap] & bits[i] == bits[i]) << i
        })
    }

    /// `sums[i] + a[i]·b[i]`, with a dot product of two terms. Nothing may overflow.
    #[inline(always)]
    fn add_products(self, sums: [i32; 16], a: &[[i16; 2]; 16], b: &[[i16; 2]; 16]) -> [i32; 16] {
        let product = |i: usize, j: usize| i32::from(a[i][j]) * i32::from(b[i][j]);
        std::array::from_fn(|i| sums[i] + product(i, 0) + product(i, 1))
    }
}

/// The back end that needs nothing of the processor.
#[derive(Clone, Copy)]
pub(crate) struct Portable;

impl Isa for Portable {}

/// Every back end of this processor, for tests.
#[cfg(test)]
pub(crate) fn backends() -> impl Iterator<Item = Backend> {
    Kernel::available().map(|kernel| kernel.backend().unwrap())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_back_end_matches_the_portable_one() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edge =
            |rng: &mut fastrand::Rng| [-16383, 16383, 0, rng.i16(-16383..16384)][rng.usize(..4)];
        for _ in 0..500 {
            let table: Vec<u32> = (0..1 << rng.u8(..6)).map(|_| rng.u32(..)).collect();
            let slots = std::array::from_fn(|_| rng.u32(..));
            let bits = std::array::from_fn(|_| 1 << rng.u8(..32) | 1 << rng.u8(..32));
            let sums = std::array::from_fn(|_| rng.i32(-1 << 30..1 << 30));
            let pairs = std::array::from_fn(|_| [edge(&mut rng), edge(&mut rng)]);
            let weights = std::array::from_fn(|_| [edge(&mut rng), edge(&mut rng)]);
            let [a, b]: [Shorts; 2] = [(); 2].map(|()| {
                std::array::from_fn(|_| [0, 1 << 15, u16::MAX, rng.u16(..)][rng.usize(..4)])
            });
            let both = |backend| {
                vectorize!(backend, |isa| (
                    [
                        isa.add(a, b),
                        isa.sub(a, b),
                        isa.and(a, b),
                        isa.min(a, b),
                        isa.mul_low(a, b),
                        isa.mul_high(a, b)
                    ],
                    isa.test_bits(&table, &slots, &bits),
                    isa.add_products(sums, &pairs, &weights)
                ))
            };
            assert!(backends().all(|backend| both(backend) == both(Backend::Scalar)));
        }
    }
}
