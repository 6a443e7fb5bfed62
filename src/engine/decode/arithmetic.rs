//! Residues of 15 bits, the vector loops on them, and power series.
//!
//! Every residue that enters or leaves a function here lies in `0..p`. A series is the list of its
//! coefficients from the constant on.

use bytemuck::{Pod, Zeroable, cast_slice};

use crate::Result;
use crate::field::Fp;
use crate::field::simd::{Backend, Isa, Shorts, vectorize};
use crate::run::Stop;

pub(super) const BLOCK: usize = 32;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Block(pub(super) Shorts);

pub(super) struct Field {
    pub(super) p: u16,
    pub(super) backend: Backend,
    /// ⌊2^16·c/p⌋ for each c, which turns a product by c into three short ones (Shoup).
    quotients: Vec<u16>,
    inverses: Vec<u16>,
}

/// x·c, given the quotient of c.
#[inline(always)]
fn product(x: u16, c: u16, quotient: u16, p: u16) -> u16 {
    let estimate = ((u32::from(x) * u32::from(quotient)) >> 16) as u16;
    reduce(x.wrapping_mul(c).wrapping_sub(estimate.wrapping_mul(p)), p)
}

/// Takes `0..2p` to `0..p`.
#[inline(always)]
fn reduce(x: u16, p: u16) -> u16 {
    x.min(x.wrapping_sub(p))
}

/// The same arithmetic on a block of residues.
#[derive(Clone, Copy)]
pub(super) struct Lanes<I> {
    isa: I,
    p: Shorts,
}

impl<I: Isa> Lanes<I> {
    #[inline(always)]
    fn reduce(self, x: Shorts) -> Shorts {
        self.isa.min(x, self.isa.sub(x, self.p))
    }

    #[inline(always)]
    pub(super) fn add(self, a: Shorts, b: Shorts) -> Shorts {
        self.reduce(self.isa.add(a, b))
    }

    #[inline(always)]
    pub(super) fn mul(self, x: Shorts, [c, quotient]: [Shorts; 2]) -> Shorts {
        let isa = self.isa;
        self.reduce(isa.sub(
            isa.mul_low(x, c),
            isa.mul_low(isa.mul_high(x, quotient), self.p),
        ))
    }
}

impl Field {
    pub(super) fn new(p: u16, backend: Backend) -> Self {
        let residues = || 0..u64::from(p);
        Self {
            p,
            backend,
            quotients: residues()
                .map(|c| ((c << 16) / u64::from(p)) as u16)
                .collect(),
            inverses: residues()
                .map(|c| Fp::new(p.into()).inv(c) as u16)
                .collect(),
        }
    }

    #[inline(always)]
    pub(super) fn quotient(&self, c: u16) -> u16 {
        self.quotients[usize::from(c)]
    }

    #[inline(always)]
    pub(super) fn add(&self, a: u16, b: u16) -> u16 {
        reduce(a + b, self.p)
    }

    #[inline(always)]
    pub(super) fn sub(&self, a: u16, b: u16) -> u16 {
        reduce(a + (self.p - b), self.p)
    }

    #[inline(always)]
    pub(super) fn neg(&self, a: u16) -> u16 {
        self.sub(0, a)
    }

    #[inline(always)]
    pub(super) fn mul(&self, a: u16, b: u16) -> u16 {
        product(a, b, self.quotient(b), self.p)
    }

    #[inline(always)]
    pub(super) fn inv(&self, a: u16) -> u16 {
        self.inverses[usize::from(a)]
    }

    pub(super) fn residue(&self, n: usize) -> u16 {
        (n % usize::from(self.p)) as u16
    }

    pub(super) fn powers(&self, base: u16) -> impl Iterator<Item = u16> {
        std::iter::successors(Some(1), move |&power| Some(self.mul(power, base)))
    }

    pub(super) fn eval(&self, polynomial: &[u16], x: u16) -> u16 {
        polynomial
            .iter()
            .rfold(0, |sum, &c| self.add(self.mul(sum, x), c))
    }

    /// y += c·x, as far as both reach.
    #[inline(always)]
    pub(super) fn add_multiple(&self, y: &mut [u16], c: u16, x: &[u16]) {
        let (p, quotient) = (self.p, self.quotient(c));
        y.iter_mut()
            .zip(x)
            .for_each(|(y, &x)| *y = reduce(*y + product(x, c, quotient, p), p));
    }

    /// [`Self::add_multiple`] on whole blocks: the decoder's inner loop.
    #[inline(always)]
    pub(super) fn add_multiple_blocks(&self, isa: impl Isa, y: &mut [Block], c: u16, x: &[Block]) {
        let (lanes, factor) = (self.lanes(isa), self.factor(c));
        for (y, x) in y.iter_mut().zip(x) {
            y.0 = lanes.add(y.0, lanes.mul(x.0, factor));
        }
    }

    #[inline(always)]
    pub(super) fn lanes<I: Isa>(&self, isa: I) -> Lanes<I> {
        Lanes {
            isa,
            p: [self.p; BLOCK],
        }
    }

    /// c in every lane, as [`Lanes::mul`] takes it.
    #[inline(always)]
    pub(super) fn factor(&self, c: u16) -> [Shorts; 2] {
        [[c; BLOCK], [self.quotient(c); BLOCK]]
    }

    /// Σ a_i·b_i, as far as both reach.
    #[inline(always)]
    pub(super) fn dot(&self, isa: impl Isa, a: &[u16], b: &[u16]) -> u16 {
        let len = a.len().min(b.len());
        let ((a, a_rest), (b, b_rest)) =
            (a[..len].as_chunks::<BLOCK>(), b[..len].as_chunks::<BLOCK>());
        let mut total: u64 = a_rest
            .iter()
            .zip(b_rest)
            .map(|(&a, &b)| u64::from(u32::from(a) * u32::from(b)))
            .sum();
        let [a, b]: [&[[[i16; 2]; 16]]; 2] = [cast_slice(a), cast_slice(b)];
        let before_overflow = (i32::MAX as u32 / (2 * u32::from(self.p).pow(2))) as usize;
        for (a, b) in a.chunks(before_overflow).zip(b.chunks(before_overflow)) {
            let mut sums = [0; 16];
            for (a, b) in a.iter().zip(b) {
                sums = isa.add_products(sums, a, b);
            }
            total += sums.iter().map(|&sum| sum as u64).sum::<u64>();
        }
        (total % u64::from(self.p)) as u16
    }

    /// The first `len` coefficients of a·b.
    pub(super) fn multiply(
        &self,
        a: &[u16],
        b: &[u16],
        len: usize,
        stop: &Stop,
    ) -> Result<Vec<u16>> {
        let (b, mut out) = (reversed(b, len), Vec::with_capacity(len));
        vectorize!(self.backend, |isa| {
            for k in 0..len {
                stop.check()?;
                out.push(self.dot(isa, a, &b[len - 1 - k..]));
            }
            Ok(())
        })?;
        Ok(out)
    }

    /// Long division of a by b, which starts with 1: `len` coefficients of the quotient q, and then
    /// those of a − q·b from there to the end of a.
    pub(super) fn divide(&self, a: &[u16], b: &[u16], len: usize, stop: &Stop) -> Result<Vec<u16>> {
        let (b, mut out) = (reversed(b, a.len()), a.to_vec());
        vectorize!(self.backend, |isa| {
            for k in 0..a.len() {
                stop.check()?;
                out[k] = self.sub(
                    a[k],
                    self.dot(isa, &out[..k.min(len)], &b[a.len() - 1 - k..]),
                );
            }
            Ok(())
        })?;
        Ok(out)
    }

    /// The square root that starts with 1, of a series that starts with 1.
    pub(super) fn square_root(&self, a: &[u16], stop: &Stop) -> Result<Vec<u16>> {
        let (len, half) = (a.len(), self.inv(2));
        let (mut root, mut backward) = (vec![1; len], vec![1; len]);
        vectorize!(self.backend, |isa| {
            for k in 1..len {
                stop.check()?;
                root[k] = self.mul(
                    self.sub(a[k], self.dot(isa, &root[1..k], &backward[len - k..])),
                    half,
                );
                backward[len - 1 - k] = root[k];
            }
            Ok(())
        })?;
        Ok(root)
    }

    /// a(−x).
    pub(super) fn reflect(&self, a: &[u16]) -> Vec<u16> {
        a.iter()
            .enumerate()
            .map(|(k, &c)| if k % 2 == 1 { self.neg(c) } else { c })
            .collect()
    }

    /// Π (1 − root·x).
    pub(super) fn with_inverse_roots(&self, roots: impl IntoIterator<Item = u16>) -> Vec<u16> {
        let mut product = vec![1];
        for root in roots {
            let before = product.clone();
            product.push(0);
            self.add_multiple(&mut product[1..], self.neg(root), &before);
        }
        product
    }
}

/// `a` cut or padded to `len` coefficients.
pub(super) fn resized(a: &[u16], len: usize) -> Vec<u16> {
    a.iter()
        .copied()
        .chain(std::iter::repeat(0))
        .take(len)
        .collect()
}

/// a(x²).
pub(super) fn spread(a: impl IntoIterator<Item = u16>) -> Vec<u16> {
    a.into_iter().flat_map(|c| [c, 0]).collect()
}

fn reversed(a: &[u16], len: usize) -> Vec<u16> {
    let mut out = resized(a, len);
    out.reverse();
    out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::simd::backends;

    #[test]
    fn the_vector_loops_match_plain_arithmetic() {
        let (mut rng, stop) = (fastrand::Rng::with_seed(5), &Stop::default());
        for (p, backend) in [5, 257, 1021, 16381, 32749]
            .into_iter()
            .flat_map(|p| backends().map(move |backend| (p, backend)))
        {
            let (field, word) = (Field::new(p, backend), Fp::new(p.into()));
            for len in [1, 31, 32, 33, 200] {
                let mut series = || -> Vec<u16> {
                    (0..len)
                        .map(|k| {
                            if k == 0 {
                                1
                            } else {
                                [0, p - 1, p - 1, rng.u16(..p)][rng.usize(..4)]
                            }
                        })
                        .collect()
                };
                let (a, b) = (series(), series());
                let plain = |k: usize| {
                    (0..=k).fold(0, |sum, i| {
                        word.add(sum, word.mul(a[i].into(), b[k - i].into()))
                    }) as u16
                };
                let ab = field.multiply(&a, &b, len, stop).unwrap();
                assert_eq!(ab, (0..len).map(plain).collect::<Vec<_>>());
                assert_eq!(field.divide(&ab, &b, len, stop).unwrap(), a);
                assert_eq!(
                    field
                        .square_root(&field.multiply(&a, &a, len, stop).unwrap(), stop)
                        .unwrap(),
                    a
                );

                let (mut sum, c) = (a.clone(), b[len - 1]);
                vectorize!(backend, |_| field.add_multiple(&mut sum, c, &b));
                assert!(
                    (0..len).all(|k| u64::from(sum[k])
                        == word.add(a[k].into(), word.mul(c.into(), b[k].into())))
                );

                let blocks = |series: &[u16]| -> Vec<_> {
                    resized(series, 224)
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&lanes| Block(lanes))
                        .collect()
                };
                let mut in_blocks = blocks(&a);
                vectorize!(backend, |isa| field.add_multiple_blocks(
                    isa,
                    &mut in_blocks,
                    c,
                    &blocks(&b)
                ));
                assert_eq!(cast_slice::<_, u16>(&in_blocks)[..len], sum);
            }
        }
    }
}
