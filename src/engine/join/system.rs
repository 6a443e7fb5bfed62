//! The linear system that the join solves: Σ ε_n·column_n = 0 modulo a word.
//!
//! For p < 2^64 the columns are the coefficients of the half sums. For a larger p only the first
//! sum is used, as an equation over the integers: Σ ε_n·a_n = j·p, with j written in a few more
//! signs. That is taken modulo a 64-bit prime, and each solution is checked against the real sums.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::{Lanes, Sum};
use crate::engine::HalfSums;

/// The largest prime below 2^64.
const STAND_IN: u64 = u64::MAX - 58;

pub(super) struct System {
    pub(super) lanes: Lanes,
    /// Whether the rows are the half sums themselves, so that agreement in them is depth.
    pub(super) faithful: bool,
    /// The number of half sums.
    pub(super) sums: usize,
    /// The first rows, as many as a prefix and a key can hold.
    pub(super) rows: Vec<Vec<u64>>,
}

impl System {
    pub(super) fn new(sums: &HalfSums) -> Self {
        let Some(p) = sums.prime.to_u64() else {
            return Self {
                lanes: Lanes::new(STAND_IN),
                faithful: false,
                sums: sums.exponents.len(),
                rows: vec![lifted_row(sums)],
            };
        };
        let row = |sum| (0..sums.length).map(|n| sums.word(n, sum)).collect();
        Self {
            lanes: Lanes::new(p),
            faithful: true,
            sums: sums.exponents.len(),
            rows: (0..sums.exponents.len().min(12)).map(row).collect(),
        }
    }

    /// The number of signs on the left, which has the even positions, and on the right.
    pub(super) fn halves(&self) -> [usize; 2] {
        [self.rows[0].len().div_ceil(2), self.rows[0].len() / 2]
    }

    /// The lanes that a key has after a prefix of `prefix` rows.
    pub(super) fn key_lanes(&self, prefix: usize) -> usize {
        (self.rows.len() - prefix).min(self.lanes.count())
    }

    /// The columns of one side. The right side's are negated, so that a solution is an equality.
    pub(super) fn columns(&self, side: usize, prefix: usize) -> Vec<Sum> {
        let (first, rest) = self.rows.split_at(prefix);
        let pack = |rows: &[Vec<u64>], n: usize| {
            let word = self.lanes.pack(rows.iter().map(|row| row[n]));
            if side == 0 {
                word
            } else {
                self.lanes.neg(word)
            }
        };
        let positions = (side..self.rows[0].len()).step_by(2);
        positions
            .map(|n| Sum {
                key: pack(rest, n),
                prefix: pack(first, n) as u32,
                minus: 0,
            })
            .collect()
    }
}

/// Lifts a multiple of the first sum to small integers a_n with an odd total, which makes j odd. The
/// e extra columns p, 2p, 4p, … then give each odd j with |j| < 2^e once. Of a few multiples, the one
/// with the least Σ|a_n| needs the fewest.
fn lifted_row(sums: &HalfSums) -> Vec<u64> {
    let p = BigInt::from(sums.prime.value().clone());
    let size = |row: &Vec<BigInt>| row.iter().map(BigInt::abs).sum::<BigInt>();
    let lift = |scale: u32| {
        let centre = |x: BigInt| if &x + &x > p { x - &p } else { x };
        let mut row: Vec<_> = (0..sums.length)
            .map(|n| centre(BigInt::from(sums.coefficient(n, 0) * scale) % &p))
            .collect();
        // No multiple need have an odd total, but moving one entry past 0 changes the parity.
        if size(&row).is_even() {
            let widest = row.iter_mut().max_by_key(|a| a.abs());
            let widest = widest.expect("there is a sign");
            *widest -= widest.signum() * &p;
        }
        row
    };
    let mut row = (1..=16)
        .map(lift)
        .min_by_key(size)
        .expect("the range is not empty");
    let largest = size(&row) / &p;
    let extra = (0..)
        .find(|&e| BigInt::from(1u64 << e) >= largest)
        .unwrap_or(0)
        .max(1);
    row.extend((0..extra).map(|e| &p << e));
    row.iter()
        .filter_map(|a| a.mod_floor(&STAND_IN.into()).to_u64())
        .collect()
}
