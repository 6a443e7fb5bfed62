//! One side of a bucket, cut by the low byte of the key into pieces that fit the cache.

use super::side::{Bucket, Keys, Side};
use crate::Result;
use crate::engine::Buffer;
use crate::field::simd::prefetch;
use crate::run::Stop;

/// Keys are dealt out this many at a time, with room for all of them in every bin.
const DEAL: usize = 768;

pub(super) struct Bins {
    /// 1 for a bucket that fits the cache whole, and else at most 256.
    count: usize,
    /// Bin i is `arena[i·stride..ends[i]]`.
    arena: Buffer<u64>,
    stride: usize,
    ends: [usize; 256],
    /// Every bin has room for this many more keys.
    room: usize,
    staged: Keys,
}

impl Bins {
    pub(super) fn new(count: usize) -> Self {
        Self {
            count,
            arena: Buffer::default(),
            stride: 0,
            ends: [0; 256],
            room: 0,
            staged: Keys::default(),
        }
    }

    /// The room for a bin of about `share` keys, which chance alone does not fill.
    pub(super) fn room(share: f64) -> f64 {
        share + 5.5 * share.sqrt() + DEAL as f64
    }

    pub(super) fn piece(&self, bin: usize) -> &[u64] {
        if self.count == 1 {
            self.staged.as_slice()
        } else {
            &self.arena[bin * self.stride..self.ends[bin]]
        }
    }

    pub(super) fn len(&self) -> usize {
        (0..self.count).map(|bin| self.piece(bin).len()).sum()
    }

    /// Empties the bins, each of which will get about `share` keys.
    pub(super) fn clear(&mut self, share: f64) -> Result<()> {
        self.staged.len = 0;
        self.ends = std::array::from_fn(|bin| bin * self.stride);
        if self.count > 1 && self.stride == 0 {
            self.grow(Self::room(share) as usize)?;
        }
        Ok(())
    }

    /// Adds the keys of `bucket`. If there are several bins, `map` changes the keys first.
    #[inline(always)]
    pub(super) fn append(
        &mut self,
        side: &Side,
        bucket: &Bucket,
        map: impl Fn(&mut [u64]),
        stop: &Stop,
    ) -> Result<()> {
        if self.count == 1 {
            return side.generate(bucket, &mut self.staged, |_, _| stop.check());
        }
        let mut staged = std::mem::take(&mut self.staged);
        side.generate(
            bucket,
            &mut staged,
            #[inline(always)]
            |keys, _| {
                if keys.len >= DEAL / 2 {
                    map(keys.as_mut_slice());
                    self.deal(keys)?;
                }
                stop.check()
            },
        )?;
        map(staged.as_mut_slice());
        self.deal(&mut staged)?;
        self.staged = staged;
        Ok(())
    }

    fn deal(&mut self, keys: &mut Keys) -> Result<()> {
        for chunk in keys.as_slice().chunks(DEAL) {
            if self.room < chunk.len() {
                let fullest = (0..self.count)
                    .map(|bin| self.ends[bin] - bin * self.stride)
                    .max()
                    .unwrap_or(0);
                if fullest + DEAL > self.stride {
                    self.grow(self.stride + self.stride / 4 + DEAL)?;
                }
                self.room = self.stride - fullest;
            }
            self.room -= chunk.len();
            scatter(chunk, &mut self.ends, &mut self.arena);
        }
        keys.len = 0;
        Ok(())
    }

    #[cold]
    fn grow(&mut self, room: usize) -> Result<()> {
        // An odd number of cache lines keeps the ends of the bins in different cache sets.
        let stride = (room.div_ceil(8) | 1) * 8;
        let mut arena = Buffer::zeroed(stride * self.count)?;
        for bin in 0..self.count {
            let piece = self.piece(bin);
            arena[bin * stride..][..piece.len()].copy_from_slice(piece);
            self.ends[bin] = bin * stride + piece.len();
        }
        (self.arena, self.stride) = (arena, stride);
        Ok(())
    }
}

/// Appends each key to the bin of its low byte. Out of line, the loop keeps to the registers.
#[inline(never)]
fn scatter(keys: &[u64], ends: &mut [usize; 256], arena: &mut [u64]) {
    let mut claim = |key: u64| {
        ends[usize::from(key as u8)] += 1;
        ends[usize::from(key as u8)] - 1
    };
    // Four places are claimed before any key is stored. One at a time, each claim waits to learn
    // the address of the store before it, which takes over twice as long.
    let (fours, rest) = keys.as_chunks::<4>();
    for &[a, b, c, d] in fours {
        for (place, key) in [(claim(a), a), (claim(b), b), (claim(c), c), (claim(d), d)] {
            arena[place] = key;
            prefetch(arena, place + 8);
        }
    }
    rest.iter().for_each(|&key| arena[claim(key)] = key);
}
