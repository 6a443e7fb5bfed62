//! A Bloom filter of two bits in one word. It may pass a key that was never put in, and never
//! rejects one that was.

use bytemuck::Pod;

use crate::field::simd::Isa;

#[derive(Default)]
pub(crate) struct Filter {
    words: Vec<u32>,
    /// The bits of a key that count.
    mask: u64,
    /// Takes a hash down to a slot.
    shift: u32,
}

impl Filter {
    /// Makes this the filter of `keys & mask`, with at least `bits` bits for each.
    #[inline(always)]
    pub(crate) fn fill<K: Key>(&mut self, keys: &[K], mask: u64, bits: usize) {
        let len = (keys.len() * bits / 32)
            .next_power_of_two()
            .clamp(64, 1 << 22);
        (self.mask, self.shift) = (mask, 32 - len.ilog2());
        self.words.clear();
        self.words.resize(len, 0);
        let (mut slots, mut bits) = ([0; 256], [0; 256]);
        for block in keys.chunks(256) {
            self.hash(block, &mut slots, &mut bits);
            set_bits(&mut self.words, &slots[..block.len()], &bits);
        }
    }

    /// Visits the place of each of `keys` that passes.
    #[inline(always)]
    pub(crate) fn sift<K: Key>(&self, isa: impl Isa, keys: &[K], mut visit: impl FnMut(usize)) {
        let (mut slots, mut bits) = ([0; 64], [0; 64]);
        for (number, block) in keys.chunks(64).enumerate() {
            match <&[K; 64]>::try_from(block) {
                Ok(whole) => self.hash(whole, &mut slots, &mut bits),
                Err(_) => self.hash(block, &mut slots, &mut bits),
            }
            let mut found = 0;
            for i in 0..4 {
                let part =
                    isa.test_bits(&self.words, &slots.as_chunks().0[i], &bits.as_chunks().0[i]);
                found |= u64::from(part) << (16 * i);
            }
            found &= u64::MAX >> (64 - block.len());
            while found != 0 {
                visit(64 * number + found.trailing_zeros() as usize);
                found &= found - 1;
            }
        }
    }

    #[inline]
    pub(crate) fn may_hold(&self, key: u64) -> bool {
        let (mut slot, mut bits) = ([0], [0]);
        self.hash(&[key], &mut slot, &mut bits);
        self.words[slot[0] as usize] & bits[0] == bits[0]
    }

    #[inline(always)]
    fn hash<K: Key>(&self, keys: &[K], slots: &mut [u32], bits: &mut [u32]) {
        for ((key, slot), bit) in K::parts(keys).iter().zip(slots).zip(bits) {
            let hash = K::hash(key, self.mask);
            *slot = hash >> self.shift;
            let next = hash >> (self.shift - 10);
            *bit = 1 << (next & 31) | 1 << (next >> 5 & 31);
        }
    }
}

#[inline(never)]
fn set_bits(words: &mut [u32], slots: &[u32], bits: &[u32]) {
    let (fours, rest) = slots.as_chunks::<4>();
    for (&slots, &bits) in fours.iter().zip(bits.as_chunks::<4>().0) {
        (0..4).for_each(|i| words[slots[i] as usize] |= bits[i]);
    }
    rest.iter()
        .zip(&bits[4 * fours.len()..])
        .for_each(|(&slot, bit)| words[slot as usize] |= bit);
}

/// A word that can be hashed. The high bits of a hash depend on every bit under the mask.
pub(crate) trait Key: Pod {
    /// The key in parts of 32 bits, with which the compiler fills its vectors.
    type Parts: Pod;

    fn hash(parts: &Self::Parts, mask: u64) -> u32;

    #[inline(always)]
    fn parts(keys: &[Self]) -> &[Self::Parts] {
        bytemuck::cast_slice(keys)
    }
}

impl Key for u32 {
    type Parts = Self;

    #[inline(always)]
    fn hash(key: &Self, mask: u64) -> u32 {
        (key & mask as u32).wrapping_mul(0x9e37_79b1)
    }
}

impl Key for u64 {
    type Parts = [u32; 2];

    #[inline(always)]
    fn hash(key: &[u32; 2], mask: u64) -> u32 {
        let mask: [u32; 2] = bytemuck::cast(mask);
        <u32 as Key>::hash(&((key[0] & mask[0]) ^ (key[1] & mask[1])), u64::MAX)
    }
}
