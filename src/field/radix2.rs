//! The Fourier transform of length 2^k, by halving:
//!
//! ```text
//! f mod (x^2m − w²)  ↦  (f mod (x^m − w), f mod (x^m + w))
//! ```
//!
//! A block needs one root w and is finished before the next begins, so the work stays in cache
//! without tuning. Values come out in bit-reversed order, which a convolution never has to undo.

use super::Ring;

/// The roots that the blocks use, for a transform of length `n` with `root` of order `n`.
/// Entry b is `root` to the power of b with its bits reversed.
pub(super) fn twiddles<R: Ring>(ring: &R, root: &R::Element, n: usize) -> Vec<R::Element> {
    let squares: Vec<_> = std::iter::successors(Some(root.clone()), |w| Some(ring.mul(w, w)))
        .take((n.ilog2() as usize).saturating_sub(1))
        .collect();
    let mut table = Vec::with_capacity(n / 2);
    table.push(ring.one());
    for step in squares.iter().rev() {
        for i in 0..table.len() {
            table.push(ring.mul(&table[i], step));
        }
    }
    table
}

/// Turns coefficients into values in bit-reversed order. The whole array is block 0.
pub(super) fn forward<R: Ring>(
    ring: &R,
    data: &mut [R::Element],
    roots: &[R::Element],
    block: usize,
) {
    if data.len() < 2 {
        return;
    }
    let (low, high) = data.split_at_mut(data.len() / 2);
    let root = &roots[block];
    for (a, b) in low.iter_mut().zip(high.iter_mut()) {
        let product = ring.mul(b, root);
        *b = ring.sub(a, &product);
        *a = ring.add(a, &product);
    }
    if low.len() > 1 {
        forward(ring, low, roots, 2 * block);
        forward(ring, high, roots, 2 * block + 1);
    }
}

/// Undoes [`forward`] up to a factor of the length, given the twiddles of the inverse root.
pub(super) fn backward<R: Ring>(
    ring: &R,
    data: &mut [R::Element],
    roots: &[R::Element],
    block: usize,
) {
    if data.len() < 2 {
        return;
    }
    let (low, high) = data.split_at_mut(data.len() / 2);
    if low.len() > 1 {
        backward(ring, low, roots, 2 * block);
        backward(ring, high, roots, 2 * block + 1);
    }
    let root = &roots[block];
    for (a, b) in low.iter_mut().zip(high.iter_mut()) {
        let difference = ring.sub(a, b);
        *a = ring.add(a, b);
        *b = ring.mul(&difference, root);
    }
}

/// Exchanges bit-reversed order and natural order.
pub(super) fn reorder<T>(data: &mut [T]) {
    let unused_bits = usize::BITS - data.len().ilog2();
    for i in 1..data.len() {
        let j = i.reverse_bits() >> unused_bits;
        if i < j {
            data.swap(i, j);
        }
    }
}
