//! The Fourier transform of any length n in F_p: X_k = Σ_j x_j·ω^(jk), for ω of order n.
//!
//! The lengths divide p − 1, so they may have huge prime factors. Bluestein's identity
//! jk = C(j + k, 2) − C(j, 2) − C(k, 2) makes any length one convolution, and needs no square root
//! of ω.

use super::convolution::convolve;
use super::{Int, Residues, Ring, radix2};

/// Up to this length the n² products cost less than setting up a convolution.
const DIRECT_LENGTH: usize = 48;

/// The transform of `values`, with `root` of order `values.len()`.
pub(crate) fn transform<T: Int>(field: &Residues<T>, mut values: Vec<T>, root: &T) -> Vec<T> {
    let n = values.len();
    if n.is_power_of_two() {
        radix2::forward(field, &mut values, &radix2::twiddles(field, root, n), 0);
        radix2::reorder(&mut values);
        values
    } else if n <= DIRECT_LENGTH {
        direct(field, &values, root)
    } else {
        bluestein(field, values, root)
    }
}

/// Multiplies entry j by `first`·`ratio`^j.
pub(crate) fn scale<T: Int>(field: &Residues<T>, values: &mut [T], first: T, ratio: T) {
    for (value, factor) in values.iter_mut().zip(field.geometric(first, ratio)) {
        *value = field.mul(value, &factor);
    }
}

/// The definition, by Horner's rule at each power of the root.
fn direct<T: Int>(field: &Residues<T>, values: &[T], root: &T) -> Vec<T> {
    let at = |x: T| {
        values
            .iter()
            .rfold(T::zero(), |sum, c| field.add(&field.mul(&sum, &x), c))
    };
    field
        .geometric(T::one(), root.clone())
        .take(values.len())
        .map(at)
        .collect()
}

/// The sequence `root`^C(j, 2).
fn chirp<T: Int>(field: &Residues<T>, root: T) -> impl Iterator<Item = T> {
    field
        .geometric(T::one(), root)
        .scan(T::one(), |power, step| {
            let next = field.mul(power, &step);
            Some(std::mem::replace(power, next))
        })
}

fn bluestein<T: Int>(field: &Residues<T>, mut values: Vec<T>, root: &T) -> Vec<T> {
    let n = values.len();
    let unchirp = |values: &mut [T]| {
        for (value, factor) in values.iter_mut().zip(chirp(field, field.inv(root))) {
            *value = field.mul(value, &factor);
        }
    };
    unchirp(&mut values);
    values.reverse();
    let kernel: Vec<T> = chirp(field, root.clone()).take(2 * n - 1).collect();
    let mut result = convolve(field, &values, &kernel, n - 1..2 * n - 1);
    unchirp(&mut result);
    result
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;
    use crate::field::{Prime, with_field};

    fn agrees_with_definition<T: Int>(field: &Residues<T>, root: &BigUint, n: usize) {
        let root = T::from_big(root);
        let mut rng = fastrand::Rng::with_seed(n as u64);
        let values: Vec<T> = (0..n)
            .map(|_| field.inv(&field.reduce_word(rng.u64(1..3000))))
            .collect();
        let expected = direct(field, &values, &root);
        assert_eq!(bluestein(field, values.clone(), &root), expected);
        assert_eq!(transform(field, values, &root), expected);
    }

    #[test]
    fn every_path_is_the_definition() {
        for p in [
            "3329",
            "7681",
            "2^31-1",
            "2^32-5",
            "2^61-1",
            "2^64-2^32+1",
            "2^64-59",
            "2^127-1",
            "2^224-2^96+1",
        ] {
            let prime: Prime = p.parse().unwrap();
            for n in (1..=260usize).filter(|&n| (prime.value() - 1u8) % n == BigUint::ZERO) {
                let root = prime.root_of_unity(&n.into()).unwrap();
                with_field!(prime, |field| agrees_with_definition(field, &root, n));
            }
        }
    }
}
