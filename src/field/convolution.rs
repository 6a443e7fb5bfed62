//! Convolution modulo any prime: c_k = Σ_(i+j=k) a_i·b_j.
//!
//! F_p seldom has the roots of unity that a fast transform needs. So the sums are taken over the
//! integers, where they are below n·p², as residues modulo enough 62-bit primes that do have those
//! roots, and put together by the Chinese remainder theorem in Garner's mixed radix form.

use std::ops::Range;

use num_modular::{Montgomery, Reducer};
use num_prime::nt_funcs::is_prime64;

use super::{Fp, Int, Residues, Ring, radix2};

/// Every auxiliary prime is above 2 to this power.
const AUXILIARY_BITS: u64 = 61;

/// Primes that are 1 modulo 2^32, from 2^62 down.
fn auxiliary_primes() -> impl Iterator<Item = u64> {
    (1u64 << 29..1 << 30)
        .rev()
        .map(|k| k << 32 | 1)
        .filter(|&m| is_prime64(m))
}

/// An auxiliary field, with elements in Montgomery form.
struct Auxiliary {
    field: Fp,
    reducer: Montgomery<u64>,
}

impl Ring for Auxiliary {
    type Element = u64;

    fn one(&self) -> u64 {
        self.reducer.transform(1)
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        a.add_mod(b, &self.field.p)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        a.sub_mod(b, &self.field.p)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.reducer.mul(a, b)
    }
}

impl Auxiliary {
    fn new(modulus: u64) -> Self {
        Self {
            field: Fp::new(modulus),
            reducer: Reducer::new(&modulus),
        }
    }

    /// The cyclic convolution of length `n`, a power of two, as plain residues.
    fn cyclic<T: Int>(&self, a: &[T], b: &[T], n: usize) -> Vec<u64> {
        let (field, m) = (self.field, self.field.p);
        let non_residue = (2..m).find(|&g| field.pow(g, m / 2) != 1);
        let root = field.pow(non_residue.expect("half of all units"), (m - 1) / n as u64);
        let twiddles = |root| radix2::twiddles(self, &self.reducer.transform(root), n);

        // Only the roots are in Montgomery form, so a transform keeps plain residues plain.
        let roots = twiddles(root);
        let spectrum = |values: &[T]| {
            let mut data = Vec::with_capacity(n);
            data.extend(values.iter().map(|value| value.rem_word(m)));
            data.resize(n, 0);
            radix2::forward(self, &mut data, &roots, 0);
            data
        };
        let mut product = spectrum(a);
        let scale = self
            .reducer
            .transform(self.reducer.transform(field.inv(n as u64)));
        for (x, y) in product.iter_mut().zip(spectrum(b)) {
            *x = self.mul(&self.mul(x, &y), &scale);
        }
        drop(roots);
        radix2::backward(self, &mut product, &twiddles(field.inv(root)), 0);
        product
    }
}

/// How many auxiliary primes hold a sum of `summands` products.
pub(crate) fn auxiliary_count<T: Int>(field: &Residues<T>, summands: usize) -> u64 {
    (2 * field.modulus.bit_length() + (summands as u64).bit_length()).div_ceil(AUXILIARY_BITS)
}

/// The coefficients of the product of `a` and `b` whose exponents lie in `wanted`.
pub(crate) fn convolve<T: Int>(
    field: &Residues<T>,
    a: &[T],
    b: &[T],
    wanted: Range<usize>,
) -> Vec<T> {
    // Exponents past the length wrap around, and must land below those wanted.
    let unwrapped = (a.len() + b.len()).saturating_sub(wanted.start + 1);
    let n = unwrapped
        .max(wanted.end)
        .max(a.len())
        .max(b.len())
        .next_power_of_two();

    let mut result = vec![T::zero(); wanted.len()];
    let mut weight = T::one();
    let mut digits: Vec<(u64, Vec<u64>)> = Vec::new();
    for modulus in auxiliary_primes().take(auxiliary_count(field, a.len().min(b.len())) as usize) {
        let auxiliary = Auxiliary::new(modulus);
        let mut digit = auxiliary.cyclic(a, b, n)[wanted.clone()].to_vec();
        for (earlier_modulus, earlier) in &digits {
            let inverse = auxiliary.field.inv(earlier_modulus % modulus);
            let inverse = auxiliary.reducer.transform(inverse);
            for (x, y) in digit.iter_mut().zip(earlier) {
                *x = auxiliary.mul(&auxiliary.sub(x, &(y % modulus)), &inverse);
            }
        }
        for (sum, &x) in result.iter_mut().zip(&digit) {
            *sum = field.add(sum, &field.mul(&weight, &field.reduce_word(x)));
        }
        weight = field.mul(&weight, &field.reduce_word(modulus));
        digits.push((modulus, digit));
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::{Prime, with_field};

    fn agrees_with_schoolbook<T: Int>(field: &Residues<T>, rng: &mut fastrand::Rng) {
        // Values just below p make the integer sums as large as they can be.
        let mut sample = || -> Vec<T> {
            (0..rng.usize(1..70))
                .map(|_| field.neg(&field.reduce_word(rng.u64(..4))))
                .collect()
        };
        let (a, b) = (sample(), sample());
        let mut product = vec![T::zero(); a.len() + b.len() - 1];
        for (i, x) in a.iter().enumerate() {
            for (j, y) in b.iter().enumerate() {
                product[i + j] = field.add(&product[i + j], &field.mul(x, y));
            }
        }
        let start = rng.usize(..product.len());
        let wanted = start..rng.usize(start..=product.len());
        assert_eq!(convolve(field, &a, &b, wanted.clone()), product[wanted]);
    }

    #[test]
    fn convolution_is_the_schoolbook_product() {
        let mut rng = fastrand::Rng::with_seed(1);
        for p in [
            "3", "2^27-39", "2^28-57", "2^32-5", "2^32+15", "2^58-27", "2^64-59", "2^64+13",
            "2^521-1",
        ] {
            let prime: Prime = p.parse().unwrap();
            for _ in 0..20 {
                with_field!(prime, |field| agrees_with_schoolbook(field, &mut rng));
            }
        }
    }
}
