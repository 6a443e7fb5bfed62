//! The sums of the trits of a few patterns, with two pivots left out.

use bytemuck::cast;

use super::Lanes;
use crate::field::Fp;

/// The most trits in the inner table of a pattern.
const INNER: usize = 5;
/// Tables are made in whole blocks, so this many entries past their end may be touched.
const SLACK: usize = 16;

/// A bit for each triple: whether its signs add up to less than 0, and whether to ±1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pattern {
    pub(super) minus: u32,
    pub(super) trits: u32,
}

/// The sums with 3 ∤ k after elimination. The low half of a word has the rows that no pivot enters.
/// The high half has two rows for each pivot, which the other does not enter.
pub(super) struct Projection {
    pivots: [usize; 2],
    /// Entry `[i][minus][j]` is minus the word of triple i, with that sign and its trit in state j.
    words: Vec<[[u64; 3]; 2]>,
}

impl Projection {
    /// `classes` has the coefficients z^k for k ≡ 1 and for k ≡ 2 mod 3, two to four rows of each.
    pub(super) fn new(
        lanes: Lanes,
        omega: u64,
        classes: [&[Vec<u64>]; 2],
        pivots: [usize; 2],
    ) -> Self {
        let field = Fp::new(lanes.p);
        let reduced = classes.map(|rows| {
            let mut rows = rows.to_vec();
            for (row, pivot) in pivots.into_iter().enumerate() {
                // The rows are z^k·(1, z^6, …), and z^6 tells triples apart: no pivot is zero.
                let (own, inverse) = (rows[row].clone(), field.inv(rows[row][pivot]));
                assert_ne!(inverse, 0, "a Vandermonde matrix is regular");
                for other in rows
                    .iter_mut()
                    .enumerate()
                    .filter(|other| other.0 != row)
                    .map(|other| other.1)
                {
                    let factor = field.mul(other[pivot], inverse);
                    other
                        .iter_mut()
                        .zip(&own)
                        .for_each(|(x, &y)| *x = field.sub(*x, field.mul(factor, y)));
                }
            }
            rows
        });
        // State j multiplies the rows of class k by ω^jk.
        let word = |i: usize, state: u64| {
            let entry = |&(class, row): &(usize, usize)| {
                reduced[class].get(row).map_or(0, |row| {
                    field.mul(row[i], field.pow(omega, state * (class as u64 + 1)))
                })
            };
            lanes.pack(
                [
                    (0, 2),
                    (1, 2),
                    (1, 3),
                    (0, 3),
                    (0, 0),
                    (1, 0),
                    (0, 1),
                    (1, 1),
                ]
                .iter()
                .map(entry),
            )
        };
        let words = (0..classes[0][0].len()).map(|i| [0, 1, 2].map(|state| word(i, state)));
        Self {
            pivots,
            words: words
                .map(|words| [words.map(|word| lanes.neg(word)), words])
                .collect(),
        }
    }

    fn words(&self, pattern: Pattern, i: usize) -> [u64; 3] {
        self.words[i][(pattern.minus >> i & 1) as usize]
    }

    /// The trits of `pattern` that are listed, in order.
    fn listed(&self, pattern: Pattern) -> impl Iterator<Item = usize> + Clone + use<> {
        let mut left = pattern.trits & !(1 << self.pivots[0] | 1 << self.pivots[1]);
        std::iter::from_fn(move || {
            let next = (left != 0).then(|| left.trailing_zeros() as usize);
            left &= left.wrapping_sub(1);
            next
        })
    }

    /// For two entries with equal keys, finds each turn of the second and states of the pivots
    /// that make all the rows agree, and passes on the joint pattern with the state of every trit.
    #[inline(always)]
    pub(super) fn complete(
        &self,
        lanes: Lanes,
        entries: [(&TritList, usize); 2],
        found: &mut dyn FnMut(Pattern, &[u8]),
    ) {
        let [(first, a), (second, b)] = entries.map(|(list, index)| (list, list.locate(index)));
        let own = first.word(lanes, a, 0);
        for turn in 0..3 {
            let other = second.word(lanes, b, turn);
            if own as u32 != other as u32 {
                continue;
            }
            let gap = lanes.sub(other, own);
            let state = |number: usize| {
                let (pivot, mask) = (self.pivots[number], 0xffff << (32 + 16 * number));
                let needed = [(a.0.pattern, lanes.neg(gap)), (b.0.pattern, gap)];
                match needed
                    .into_iter()
                    .find(|side| side.0.trits >> pivot & 1 == 1)
                {
                    Some((pattern, word)) => self
                        .words(pattern, pivot)
                        .iter()
                        .position(|own| own & mask == word & mask),
                    None => (gap & mask == 0).then_some(0),
                }
            };
            if let Some(pivots) = state(0).and_then(|first| Some([first, state(1)?])) {
                let mut states = [0; 32];
                (0..2).for_each(|number| states[self.pivots[number]] = pivots[number] as u8);
                for ((part, index), turn) in [(a, 0), (b, turn)] {
                    // The first trit is in state 0, and the others are the digits of the index.
                    let digits =
                        std::iter::once(0).chain((0..).map(|place| index / 3usize.pow(place) % 3));
                    self.listed(part.pattern)
                        .zip(digits)
                        .for_each(|(i, digit)| states[i] = ((digit + turn) % 3) as u8);
                }
                let (a, b) = (a.0.pattern, b.0.pattern);
                found(
                    Pattern {
                        minus: a.minus | b.minus,
                        trits: a.trits | b.trits,
                    },
                    &states,
                );
            }
        }
    }
}

/// The keys of one pattern are the sums of an inner and an outer table, the inner index changing fastest.
struct Part {
    pattern: Pattern,
    first_key: usize,
    /// Where the inner table starts, and its length. The outer table follows it.
    tables: usize,
    inner: usize,
}

#[derive(Default)]
pub(super) struct TritList {
    /// For each choice of states up to a common turn, the least low half of its three words.
    keys: Vec<u32>,
    len: usize,
    parts: Vec<Part>,
    /// The tables of all parts, in each of the three turns. Outer words are negated.
    tables: [Vec<u64>; 3],
}

impl TritList {
    pub(super) fn keys(&self) -> &[u32] {
        &self.keys[..self.len]
    }

    #[inline(always)]
    pub(super) fn fill(&mut self, lanes: Lanes, projection: &Projection, patterns: &[Pattern]) {
        let (lanes, mut tables) = (Lanes { width: 8, ..lanes }, 0);
        self.parts.clear();
        self.len = 0;
        for &pattern in patterns {
            let mut trits = projection
                .listed(pattern)
                .map(|i| projection.words(pattern, i));
            let (first, free) = (trits.next().unwrap_or_default(), trits.clone().count());
            let [inner, outer] =
                [free.min(INNER), free.saturating_sub(INNER)].map(|count| 3usize.pow(count as u32));
            let mut halves = [[0; 256]; 3];
            for (turn, (table, halves)) in self.tables.iter_mut().zip(&mut halves).enumerate() {
                grow(table, tables + inner + outer + SLACK);
                let turned = trits
                    .clone()
                    .map(|words| [0, 1, 2].map(|state| words[(state + turn) % 3]));
                all_sums(
                    lanes,
                    lanes.neg(first[turn]),
                    turned.clone().take(INNER),
                    &mut table[tables..],
                );
                all_sums(
                    lanes,
                    0,
                    turned
                        .skip(INNER)
                        .map(|words| words.map(|word| lanes.neg(word))),
                    &mut table[tables + inner..],
                );
                halves
                    .iter_mut()
                    .zip(&table[tables..][..inner])
                    .for_each(|(half, &word)| *half = word as u32);
            }
            self.parts.push(Part {
                pattern,
                first_key: self.len,
                tables,
                inner,
            });
            grow(&mut self.keys, self.len + inner * outer + SLACK);
            for entry in tables + inner..tables + inner + outer {
                let offsets = [0, 1, 2]
                    .map(|turn| [u64::from(self.tables[turn][entry] as u32) * 0x1_0000_0001; 8]);
                let out = self.keys[self.len..][..inner.next_multiple_of(16)]
                    .as_chunks_mut::<16>()
                    .0;
                for (block, out) in out.iter_mut().enumerate().take(16) {
                    let mut least = [u32::MAX; 16];
                    for turn in 0..3 {
                        let keys: [u32; 16] = cast(lanes.sub_block(
                            cast(halves[turn].as_chunks::<16>().0[block]),
                            offsets[turn],
                        ));
                        (0..16).for_each(|i| least[i] = least[i].min(keys[i]));
                    }
                    *out = least;
                }
                self.len += inner;
            }
            tables += inner + outer;
        }
    }

    /// The part that holds key number `index`, and the key's number within it.
    #[inline(always)]
    fn locate(&self, index: usize) -> (&Part, usize) {
        let part = &self.parts[self.parts.partition_point(|part| part.first_key <= index) - 1];
        (part, index - part.first_key)
    }

    #[inline(always)]
    fn word(&self, lanes: Lanes, (part, index): (&Part, usize), turn: usize) -> u64 {
        let (table, inner) = (&self.tables[turn][part.tables..], part.inner as u32);
        lanes.sub(
            table[(index as u32 % inner) as usize],
            table[part.inner + (index as u32 / inner) as usize],
        )
    }
}

fn grow<T: Copy + Default>(items: &mut Vec<T>, len: usize) {
    items.resize(len.max(items.len()), T::default());
}

/// `start` less one word of each trit, in every way. The first trit changes fastest.
#[inline(always)]
fn all_sums(lanes: Lanes, start: u64, trits: impl Iterator<Item = [u64; 3]>, out: &mut [u64]) {
    let mut len = 1;
    out[0] = start;
    for words in trits {
        // State 0 is made in place, and each later one from the one before.
        let steps = [
            words[0],
            lanes.sub(words[1], words[0]),
            lanes.sub(words[2], words[1]),
        ];
        for (state, step) in steps.into_iter().enumerate() {
            let (from, to) = (state.saturating_sub(1) * len, state * len);
            for offset in (0..len).step_by(8) {
                let block = *out[from + offset..]
                    .first_chunk()
                    .expect("tables have slack");
                out[to + offset..][..8].copy_from_slice(&lanes.sub_block(block, [step; 8]));
            }
        }
        len *= 3;
    }
}
