//! The method of Chnaras and Kupinsky: the plain reference, and the baseline for speed.
//!
//! The polynomial glued from f₀ and f₁, on the two halves of the squares, has degree
//! r/2 + deg(f₀ − f₁). So list all 2^(r/2) polynomials on each half, sort both lists by leading
//! coefficients, and walk down them together. Only the first eight coefficients are stored; the
//! few pairs that share all eight are finished from their signs.
//!
//! There is one unit. Its counter j holds the vectors of depth at least j.

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use super::{Buffer, Cost, HalfSums};
use crate::field::Int;
use crate::run::{Job, Stop, Tally, Worker};
use crate::{Coset, Prime, Result, SignVector};

const STORED: usize = 8;
/// A list shorter than this is not worth a radix pass or another thread.
const SHORT: usize = 256;

/// A polynomial on one half: its leading coefficients, and a bit for each sign that is minus.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Entry {
    leading: [u8; STORED],
    minus: u32,
}

pub(crate) struct TreeMethod {
    sums: HalfSums,
    /// The least depth at which vectors are listed, or `None` to count only.
    floor: Option<usize>,
}

impl TreeMethod {
    /// Whether r is even, and the signs of a half fit an entry.
    pub(crate) fn takes(prime: &Prime) -> bool {
        prime.to_u64().is_some_and(|p| p % 4 == 1 && p / 4 <= 32)
    }

    /// `sums` are those of the whole family.
    pub(crate) fn new(sums: &HalfSums, floor: Option<usize>) -> Self {
        Self {
            sums: sums.clone(),
            floor,
        }
    }

    pub(crate) fn cost(sums: &HalfSums) -> Cost {
        let half = (sums.length / 2) as f64;
        let entries = 2.0 * half.exp2();
        Cost {
            setup: 0.0,
            work: 3.6e-9 * half * entries,
            bytes: size_of::<Entry>() as f64 * entries,
        }
    }

    /// Every polynomial on `half`, sorted. Each sign doubles the list.
    fn list(&self, half: &Coset, stop: &Stop) -> Result<Buffer<Entry>> {
        let (size, p) = (
            self.sums.length / 2,
            u64::from_big(self.sums.prime.value()) as u16,
        );
        let leading = |minus: u32| -> Result<[u16; STORED]> {
            let f = half.polynomial(&SignVector::from_bools(
                (0..size).map(|n| minus >> n & 1 == 1),
            )?)?;
            let coefficient = |j: usize| {
                f.terms()
                    .find(|(e, _)| e + j + 1u8 == size.into())
                    .map(|(_, c)| u64::from_big(&c))
            };
            Ok(std::array::from_fn(|j| coefficient(j).unwrap_or(0) as u16))
        };
        let (mut list, plus) = (Buffer::<Entry>::zeroed(1 << size)?, leading(0)?);
        list[0].leading = plus.map(|c| c as u8);
        for n in 0..size {
            let flipped = leading(1 << n)?;
            let change: [u8; STORED] =
                std::array::from_fn(|j| ((flipped[j] + p - plus[j]) % p) as u8);
            let (old, new) = list[..2 << n].split_at_mut(1 << n);
            old.par_chunks(1 << 16)
                .zip(new.par_chunks_mut(1 << 16))
                .try_for_each(|(old, new)| {
                    for (old, new) in old.iter().zip(new) {
                        let sums: [u8; STORED] =
                            std::array::from_fn(|j| old.leading[j].wrapping_add(change[j]));
                        *new = Entry {
                            leading: sums.map(|c| c.min(c.wrapping_sub(p as u8))),
                            minus: old.minus | 1 << n,
                        };
                    }
                    stop.check()
                })?;
        }
        sort(&mut list, 0, stop)?;
        Ok(list)
    }

    /// Counts and lists the pairs from two runs that share their first `depth` coefficients.
    fn walk(&self, left: &[Entry], right: &[Entry], depth: usize, out: &mut Found) {
        out.counts[depth] += left.len() as u128 * right.len() as u128;
        if self.floor == Some(depth) || depth == STORED.min(self.sums.length / 2) {
            for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
                let spread = |minus: u32| {
                    (0..32)
                        .map(|n| u128::from(minus >> n & 1) << (2 * n))
                        .sum::<u128>()
                };
                let signs = self.sums.signs(spread(a.minus) | spread(b.minus) << 1);
                let full = self.sums.depth(&signs);
                out.counts[depth + 1..=full]
                    .iter_mut()
                    .for_each(|count| *count += 1);
                if self.floor.is_some_and(|floor| full >= floor) {
                    out.listed.list(full, &signs);
                }
            }
            return;
        }
        for (left, right) in matching_runs(left, right, depth) {
            self.walk(left, right, depth + 1, out);
        }
    }

    fn run(&self, stop: &Stop) -> Result<Tally> {
        let [even, odd] = Coset::whole(&self.sums.prime).halves().expect("r is even");
        let (left, right) = rayon::join(|| self.list(&even, stop), || self.list(&odd, stop));
        let (left, right) = (left?, right?);
        let branches: Vec<_> = matching_runs(&left, &right, 0).collect();
        let tallies = branches.into_par_iter().map(|(left, right)| {
            stop.check()?;
            let mut found = Found {
                counts: vec![0; self.sums.length + 1],
                listed: Tally::default(),
            };
            self.walk(left, right, 1, &mut found);
            (0..)
                .zip(found.counts)
                .for_each(|(depth, count)| found.listed.count(depth, count));
            Ok(found.listed)
        });
        tallies.try_reduce(Tally::default, |mut sum, tally| {
            sum.add(tally);
            Ok(sum)
        })
    }
}

struct Found {
    counts: Vec<u128>,
    listed: Tally,
}

impl Job for TreeMethod {
    fn worker(&self) -> Worker<'_> {
        Box::new(|_, stop| self.run(stop))
    }
}

/// The pairs of runs, one from each sorted list, that share coefficient number `place`.
fn matching_runs<'a>(
    mut left: &'a [Entry],
    mut right: &'a [Entry],
    place: usize,
) -> impl Iterator<Item = (&'a [Entry], &'a [Entry])> {
    let take = move |list: &mut &'a [Entry], value: u8| {
        let belongs = |entry: &Entry| entry.leading[place] == value;
        let length = if list.len() < 16 * SHORT {
            list.iter().take_while(|entry| belongs(entry)).count()
        } else {
            list.partition_point(belongs)
        };
        list.split_off(..length).unwrap_or_default()
    };
    let runs = std::iter::from_fn(move || {
        let value = left.first()?.leading[place].min(right.first()?.leading[place]);
        Some((take(&mut left, value), take(&mut right, value)))
    });
    runs.filter(|(left, right)| !left.is_empty() && !right.is_empty())
}

/// A radix sort in place, from coefficient number `place` on.
fn sort(list: &mut [Entry], place: usize, stop: &Stop) -> Result<()> {
    if list.len() < SHORT || place == STORED {
        list.sort_unstable_by_key(|entry| u64::from_be_bytes(entry.leading));
        return Ok(());
    }
    let mut sizes = [0; 256];
    list.iter()
        .for_each(|entry| sizes[usize::from(entry.leading[place])] += 1);
    let mut total = 0;
    let ends = sizes.map(|size| {
        total += size;
        total
    });
    let mut next: [usize; 256] = std::array::from_fn(|value| ends[value] - sizes[value]);
    // Each swap puts one entry in its place. Sweeping on, and not chasing the entry that came in,
    // lets the processor overlap the swaps.
    while next != ends {
        for value in 0..256 {
            stop.check()?;
            for i in next[value]..ends[value] {
                let slot = &mut next[usize::from(list[i].leading[place])];
                list.swap(i, *slot);
                *slot += 1;
            }
        }
    }
    let (parallel, mut rest) = (list.len() > SHORT * SHORT, list);
    let mut runs = sizes.map(|size| rest.split_off_mut(..size).unwrap_or_default());
    match parallel {
        true => runs
            .par_iter_mut()
            .try_for_each(|run| sort(run, place + 1, stop)),
        false => runs
            .iter_mut()
            .try_for_each(|run| sort(run, place + 1, stop)),
    }
}
