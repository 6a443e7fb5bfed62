//! Counts the pairs that agree in the first few lanes as Σ left × right, without visiting them.
//!
//! Counters are bytes, to stay in the cache. If one wraps around, the piece is counted again in words.

use bytemuck::cast;

use super::Lanes;
use super::matcher::{Levels, Matches};
use crate::field::simd::{Isa, prefetch};

/// The histograms of both sides.
#[derive(Default)]
pub(super) struct Histograms {
    small: [Vec<u8>; 2],
    wide: [Vec<u32>; 2],
}

impl Histograms {
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        isa: impl Isa,
        lanes: Lanes,
        levels: Levels,
        sides: [&[u64]; 2],
        out: &mut Matches,
    ) {
        let mask = (lanes.mask(levels.dense) >> levels.shared_bits) as usize
            & (levels.cells.next_power_of_two() - 1);
        let load = sides[0].len().max(sides[1].len()).div_ceil(levels.cells);
        let row = row_length(lanes, levels, levels.dense);
        if load <= 64 && levels.cells.is_multiple_of(64) && row >= 64 {
            for ((small, wide), keys) in self.small.iter_mut().zip(&mut self.wide).zip(sides) {
                small.resize(mask + 1, 0);
                small[..levels.cells].fill(0);
                count_cells(keys, levels.shared_bits, &mut small[..=mask]);
                fold_bytes(&small[..levels.cells], row, 64 / load, wide);
            }
            // A counter that wrapped around leaves its total short.
            let total = |side: usize| {
                self.wide[side]
                    .iter()
                    .map(|&count| count as usize)
                    .sum::<usize>()
            };
            if total(0) == sides[0].len() && total(1) == sides[1].len() {
                for (left, right) in self.small[0][..levels.cells]
                    .chunks(1 << 14)
                    .zip(self.small[1].chunks(1 << 14))
                {
                    out.pairs[levels.dense] += dot_bytes(isa, left, right) as u128;
                }
                return self.count_folding(lanes, levels, levels.dense - 1, out);
            }
        }
        for (counts, keys) in self.wide.iter_mut().zip(sides) {
            counts.clear();
            counts.resize(levels.cells, 0);
            keys.iter()
                .for_each(|&key| counts[(key >> levels.shared_bits) as usize & mask] += 1);
        }
        self.count_folding(lanes, levels, levels.dense, out);
    }

    /// Counts from the wide histograms of `top` lanes, and then from those of ever fewer.
    #[inline(always)]
    fn count_folding(&mut self, lanes: Lanes, levels: Levels, top: usize, out: &mut Matches) {
        for level in (1..=top).rev() {
            let products = self.wide[0]
                .iter()
                .zip(&self.wide[1])
                .map(|(&l, &r)| u64::from(l) * u64::from(r));
            out.pairs[level] += u128::from(products.sum::<u64>());
            if level > 1 {
                for counts in &mut self.wide {
                    fold(
                        &std::mem::take(counts),
                        row_length(lanes, levels, level),
                        counts,
                    );
                }
            }
        }
    }
}

/// Counts each key in the cell of its bits from `shift` up. The cells are a power of two. Vector
/// instructions only slow this down, so it is kept out of line.
#[inline(never)]
fn count_cells(keys: &[u64], shift: u32, counts: &mut [u8]) {
    #[inline(always)]
    fn count(keys: &[u64], counts: &mut [u8], cell: impl Fn(u64) -> usize) {
        let (lines, rest) = keys.as_chunks::<8>();
        let mut add = |cell: usize| counts[cell] = counts[cell].wrapping_add(1);
        for (number, line) in lines.iter().enumerate() {
            // This is the first pass over a piece, which comes from far away.
            prefetch(keys, 8 * number + 256);
            line.map(&cell).into_iter().for_each(&mut add);
        }
        rest.iter().for_each(|&key| add(cell(key)));
    }
    let mask = counts.len() - 1;
    match (shift, mask) {
        // The shape of every large run below p = 256: two instructions a key.
        (8, 0xffff) => count(keys, &mut counts[..=0xffff], |key| {
            usize::from((key >> 8) as u16)
        }),
        _ => count(keys, counts, |key| (key >> shift) as usize & mask),
    }
}

/// Adds up the rows of `counts`, `group` at a time in bytes, which may wrap around.
#[inline(always)]
fn fold_bytes(counts: &[u8], row: usize, group: usize, sums: &mut Vec<u32>) {
    sums.clear();
    sums.resize(row, 0);
    for rows in counts.chunks(row * group) {
        for (column, sums) in sums.as_chunks_mut::<64>().0.iter_mut().enumerate() {
            let mut bytes = [0u8; 64];
            for block in rows
                .as_chunks::<64>()
                .0
                .iter()
                .skip(column)
                .step_by(row / 64)
            {
                (0..64).for_each(|i| bytes[i] = bytes[i].wrapping_add(block[i]));
            }
            (0..64).for_each(|i| sums[i] += u32::from(bytes[i]));
        }
    }
}

/// Σ left × right over whole blocks of 64, at most 2^14 entries.
#[inline(always)]
fn dot_bytes(isa: impl Isa, left: &[u8], right: &[u8]) -> i32 {
    let mut sums = [0; 16];
    for (left, right) in left
        .as_chunks::<64>()
        .0
        .iter()
        .zip(right.as_chunks::<64>().0)
    {
        let (left, right): ([u16; 32], [u16; 32]) = (cast(*left), cast(*right));
        for shift in [0, 8] {
            let (mut a, mut b) = (left, right);
            (0..32).for_each(|i| (a[i], b[i]) = (a[i] >> shift & 255, b[i] >> shift & 255));
            sums = isa.add_products(sums, &cast(a), &cast(b));
        }
    }
    sums.iter().sum()
}

/// The number of cells that share lane number `level` − 1 in a histogram of `level` lanes.
fn row_length(lanes: Lanes, levels: Levels, level: usize) -> usize {
    1 << ((level as u32 - 1) * lanes.width)
        .saturating_sub(levels.shared_bits)
        .max(if level == 1 { 6 } else { 0 })
}

/// Adds up the rows of `counts`.
#[inline(always)]
fn fold(counts: &[u32], row: usize, sums: &mut Vec<u32>) {
    sums.clear();
    sums.resize(row, 0);
    for row in counts.chunks(row) {
        sums.iter_mut()
            .zip(row)
            .for_each(|(sum, &count)| *sum += count);
    }
}
