//! Several residues packed into one word, the first in the lowest bits.

use bytemuck::cast;

/// How residues modulo `p` lie in a word: in bytes for p < 256, and else in as few bits as p needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lanes {
    pub(crate) p: u64,
    pub(crate) width: u32,
    /// p in every lane.
    pub(super) moduli: u64,
    /// The top bit of every lane.
    pub(super) tops: u64,
}

impl Lanes {
    pub(crate) fn new(p: u64) -> Self {
        let mut lanes = Self {
            p,
            width: (p.ilog2() + 1).max(8),
            moduli: 0,
            tops: 0,
        };
        lanes.moduli = lanes.pack(std::iter::repeat(p));
        lanes.tops = lanes.pack(std::iter::repeat(1 << (lanes.width - 1)));
        lanes
    }

    /// How many residues a word holds.
    pub(crate) fn count(self) -> usize {
        (64 / self.width) as usize
    }

    /// As many of `residues` as fit; missing ones are 0.
    pub(crate) fn pack(self, residues: impl IntoIterator<Item = u64>) -> u64 {
        (0..self.count() as u32)
            .zip(residues)
            .map(|(lane, x)| x << (lane * self.width))
            .sum()
    }

    /// The bits of the first `lanes` lanes.
    #[inline(always)]
    pub(crate) fn mask(self, lanes: usize) -> u64 {
        u64::MAX.unbounded_shr(64 - lanes as u32 * self.width)
    }

    #[inline(always)]
    pub(crate) fn get(self, word: u64, lane: usize) -> u64 {
        word >> (lane as u32 * self.width) & self.mask(1)
    }

    /// One more than the largest word that uses only the first `lanes` lanes.
    pub(crate) fn span(self, lanes: usize) -> f64 {
        match lanes {
            0 => 1.0,
            _ => self.p as f64 * f64::from((lanes as u32 - 1) * self.width).exp2(),
        }
    }

    /// The number of leading lanes in which two words agree.
    #[inline(always)]
    pub(crate) fn agreement(self, a: u64, b: u64) -> usize {
        ((a ^ b).trailing_zeros() / self.width) as usize
    }

    /// a − b in every lane. All lanes that enter and leave lie in `0..p`.
    #[inline(always)]
    pub(crate) fn sub(self, a: u64, b: u64) -> u64 {
        // Borrows between lanes do no harm: adding p to each lane with a < b repays them.
        let low_at_least = (a | self.tops).wrapping_sub(b & !self.tops);
        let less = (!a & b | !(a ^ b) & !low_at_least) & self.tops;
        let filled = less | less.wrapping_sub(less >> (self.width - 1));
        a.wrapping_sub(b).wrapping_add(filled & self.moduli)
    }

    #[inline(always)]
    pub(crate) fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline(always)]
    pub(crate) fn add(self, a: u64, b: u64) -> u64 {
        self.sub(a, self.neg(b))
    }

    /// [`Self::sub`] on a block of words.
    #[inline(always)]
    pub(crate) fn sub_block(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
        if self.width == 8 {
            let (mut a, b): ([u8; 64], [u8; 64]) = (cast(a), cast(b));
            for i in 0..64 {
                let (difference, borrow) = a[i].overflowing_sub(b[i]);
                a[i] = difference.wrapping_add(if borrow { self.p as u8 } else { 0 });
            }
            return cast(a);
        }
        let mut out = a;
        for i in 0..8 {
            out[i] = self.sub(a[i], b[i]);
        }
        out
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Fp;
    use crate::field::simd::{backends, vectorize};

    #[test]
    fn packed_subtraction_matches_the_field() {
        let mut rng = fastrand::Rng::with_seed(2);
        for p in [
            3,
            127,
            131,
            251,
            257,
            65521,
            65537,
            (1 << 32) - 5,
            (1 << 32) + 15,
            u64::MAX - 58,
        ] {
            let (lanes, field) = (Lanes::new(p), Fp::new(p));
            for _ in 0..200 {
                let mut residue = || [0, 1, p - 1, p / 2, rng.u64(..p)][rng.usize(..5)];
                let [a, b] = [(); 2]
                    .map(|()| [(); 8].map(|()| lanes.pack(std::iter::repeat_with(&mut residue))));
                let expected = std::array::from_fn(|i| {
                    lanes.pack(
                        (0..lanes.count())
                            .map(|j| field.sub(lanes.get(a[i], j), lanes.get(b[i], j))),
                    )
                });
                assert_eq!(
                    std::array::from_fn::<_, 8, _>(|i| lanes.sub(a[i], b[i])),
                    expected
                );
                assert!(
                    backends()
                        .all(|backend| vectorize!(backend, |_| lanes.sub_block(a, b)) == expected)
                );
            }
        }
    }
}
