//! One side of a bucket, cut by the low byte of the key into pieces that fit the cache.

use std::ops::Range;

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
    /// Bin i is `arena[spaces[i].start..ends[i]]`. The arena has a spare part, which takes no memory
    /// until a full bin moves there.
    arena: Buffer<u64>,
    spaces: Vec<Range<usize>>,
    ends: [usize; 256],
    /// The length of each space after a clearing.
    stride: usize,
    /// Every bin has room for this many more keys.
    room: usize,
    staged: Keys,
}

impl Bins {
    pub(super) fn new(count: usize) -> Self {
        Self {
            count,
            arena: Buffer::default(),
            spaces: Vec::new(),
            ends: [0; 256],
            stride: 0,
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
            &self.arena[self.spaces[bin].start..self.ends[bin]]
        }
    }

    pub(super) fn len(&self) -> usize {
        (0..self.count).map(|bin| self.piece(bin).len()).sum()
    }

    /// Empties the bins, each of which will get about `share` keys.
    pub(super) fn clear(&mut self, share: f64) -> Result<()> {
        self.staged.len = 0;
        if self.count > 1 && self.stride == 0 {
            // An odd number of cache lines keeps the ends of the bins in different cache sets.
            self.stride = ((Self::room(share) as usize).div_ceil(8) | 1) * 8;
            self.arena = Buffer::zeroed(self.stride * (self.count + self.count.div_ceil(4)))?;
        }
        self.ends = std::array::from_fn(|bin| bin * self.stride);
        let starts = self.ends[..self.count].iter();
        self.spaces = starts.map(|&start| start..start + self.stride).collect();
        self.room = self.stride;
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
                    self.deal(keys.as_slice())?;
                    keys.len = 0;
                }
                stop.check()
            },
        )?;
        map(staged.as_mut_slice());
        self.deal(staged.as_slice())?;
        staged.len = 0;
        self.staged = staged;
        Ok(())
    }

    fn deal(&mut self, keys: &[u64]) -> Result<()> {
        for chunk in keys.chunks(DEAL) {
            if self.room < chunk.len() {
                self.make_room()?;
            }
            self.room -= chunk.len();
            scatter(chunk, &mut self.ends, &mut self.arena);
        }
        Ok(())
    }

    /// Gives each bin room for a deal. Where many sums are equal, a bin gets far more than its share.
    fn make_room(&mut self) -> Result<()> {
        let free = |bins: &Self, bin: usize| bins.spaces[bin].end - bins.ends[bin];
        for bin in 0..self.count {
            if free(self, bin) < DEAL {
                self.enlarge(bin)?;
            }
        }
        self.room = (0..self.count)
            .map(|bin| free(self, bin))
            .min()
            .unwrap_or(0);
        Ok(())
    }

    /// Moves `bin` to a larger space after all the others.
    #[cold]
    fn enlarge(&mut self, bin: usize) -> Result<()> {
        let keys = self.spaces[bin].start..self.ends[bin];
        let top = self.spaces.iter().map(|space| space.end).max().unwrap_or(0);
        let start = if self.spaces[bin].end == top {
            keys.start
        } else {
            top
        };
        let end = start + keys.len() + keys.len() / 2 + DEAL;
        if end > self.arena.len() {
            let mut arena = Buffer::zeroed(end + end / 2)?;
            arena[..top].copy_from_slice(&self.arena[..top]);
            self.arena = arena;
        }
        (self.spaces[bin], self.ends[bin]) = (start..end, start + keys.len());
        self.arena.copy_within(keys, start);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bins_that_overflow_keep_their_keys() {
        let (mut rng, mut bins) = (fastrand::Rng::with_seed(2), Bins::new(16));
        for crowded in [1, 2, 16, 3] {
            bins.clear(100.0).unwrap();
            let mut key = |values: u64| rng.u64(..) << 8 | rng.u64(..values);
            let keys: Vec<_> = (0..40_000).map(|i| key([crowded, 16][i % 2])).collect();
            keys.chunks(1111).for_each(|keys| bins.deal(keys).unwrap());
            for bin in 0..16 {
                let expected = keys.iter().filter(|&&key| key as u8 == bin);
                assert!(bins.piece(bin.into()).iter().eq(expected));
            }
        }
    }
}
