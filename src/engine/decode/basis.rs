//! Kötter's algorithm: short combinations Σ Λ_j(t)·generator_j, t = 1/x², that meet linear conditions.
//!
//! A row never holds its relation, only the Taylor coefficients that later conditions ask about.
//! To impose a condition, the shortest row that fails it is subtracted from the others and then
//! multiplied by t − t₀. That costs one degree in one row, and a row past the bound L is dropped.
//!
//! The columns come in sections: the conditions at infinity; for each guess, those of + and those of
//! −; and the Λ_j themselves, which are needed only where roots are sought.

use std::ops::Range;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};

use super::arithmetic::{BLOCK, Block, Field};
use super::plan::Shape;
use crate::Result;
use crate::field::simd::{Isa, vectorize};
use crate::run::Stop;

/// What each column is. Sections start on a block, and their padding is zero in every row.
pub(super) struct Columns {
    /// The point t₀ of the expansion that the column belongs to, and its Shoup quotient.
    points: Vec<u16>,
    quotients: Vec<u16>,
    /// All ones unless the column starts an expansion.
    carries: Vec<u16>,
    pub(super) sections: Vec<Range<usize>>,
    bound: usize,
}

impl Columns {
    /// `points` has t₀ for each guess.
    pub(super) fn new(field: &Field, shape: &Shape, points: &[u16]) -> Self {
        let mut columns = Self {
            points: Vec::new(),
            quotients: Vec::new(),
            carries: Vec::new(),
            sections: Vec::new(),
            bound: shape.bound,
        };
        columns.add_section(0, (0..shape.rank()).rev().map(|j| shape.conditions(j)));
        for &point in points.iter().flat_map(|point| [point, point]) {
            columns.add_section(point, 1..=shape.mu);
        }
        columns.add_section(0, std::iter::repeat_n(shape.bound + 1, shape.rank()));
        columns.quotients = columns
            .points
            .iter()
            .map(|&point| field.quotient(point))
            .collect();
        columns
    }

    fn add_section(&mut self, point: u16, lengths: impl Iterator<Item = usize>) {
        let start = self.carries.len();
        self.carries
            .extend(lengths.flat_map(|len| (0..len).map(|k| if k == 0 { 0 } else { u16::MAX })));
        self.sections.push(start..self.carries.len());
        self.carries
            .resize(self.carries.len().next_multiple_of(BLOCK), 0);
        self.points.resize(self.carries.len(), point);
    }

    pub(super) fn multipliers(&self) -> &Range<usize> {
        &self.sections[self.sections.len() - 1]
    }
}

#[derive(Clone, Default)]
pub(super) struct Row {
    /// A bound on the degree of the Λ_j.
    pub(super) degree: usize,
    /// F at x = 0 for the two values that W can have there, from the coefficients of t^degree.
    pub(super) probes: [u16; 2],
    blocks: Vec<Block>,
}

impl Row {
    /// A row of degree 0 with the given sections.
    pub(super) fn new(
        columns: &Columns,
        probes: [u16; 2],
        sections: impl Iterator<Item = Vec<u16>>,
    ) -> Self {
        let mut blocks = vec![Block::zeroed(); columns.points.len() / BLOCK];
        for (range, values) in columns.sections.iter().zip(sections) {
            cast_slice_mut(&mut blocks)[range.clone()].copy_from_slice(&values);
        }
        Self {
            degree: 0,
            probes,
            blocks,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Basis {
    /// The rows in use come first. The others keep their buffers.
    rows: Vec<Row>,
    used: usize,
    /// The number of the first block that the rows hold.
    first: usize,
    /// A zero block, and a copy of the pivot.
    pivot: Vec<Block>,
}

impl Basis {
    /// The basis that meets the conditions at infinity.
    pub(super) fn new(
        rows: Vec<Row>,
        field: &Field,
        columns: &Columns,
        stop: &Stop,
    ) -> Result<Self> {
        let mut basis = Self {
            used: rows.len(),
            rows,
            ..Self::default()
        };
        basis.impose(field, columns, columns.sections[0].clone(), stop)?;
        Ok(basis)
    }

    pub(super) fn rows(&self) -> &[Row] {
        &self.rows[..self.used]
    }

    /// The entries of `row` in `range`.
    pub(super) fn entries<'a>(&self, row: &'a Row, range: &Range<usize>) -> &'a [u16] {
        &cast_slice(&row.blocks)[range.start - self.first * BLOCK..][..range.len()]
    }

    /// Makes this `parent` with guess number `level` imposed, keeping the columns before `end`.
    pub(super) fn descend(
        &mut self,
        parent: &Self,
        (level, minus): (usize, bool),
        end: usize,
        field: &Field,
        columns: &Columns,
        stop: &Stop,
    ) -> Result<()> {
        // Both signs have one t₀, so the chosen section can take the place of the second.
        let (chosen, place) = (
            &columns.sections[1 + 2 * level + usize::from(minus)],
            &columns.sections[2 + 2 * level],
        );
        let blocks = |range: Range<usize>| {
            range.start.div_ceil(BLOCK) - parent.first..range.end.div_ceil(BLOCK) - parent.first
        };
        self.rows
            .resize_with(parent.used.max(self.rows.len()), Row::default);
        (self.used, self.first) = (parent.used, place.start / BLOCK);
        for (row, from) in self.rows.iter_mut().zip(parent.rows()) {
            (row.degree, row.probes) = (from.degree, from.probes);
            row.blocks.clear();
            row.blocks
                .extend_from_slice(&from.blocks[blocks(chosen.clone())]);
            row.blocks
                .extend_from_slice(&from.blocks[blocks(place.end..end)]);
        }
        self.impose(field, columns, place.clone(), stop)
    }

    fn impose(
        &mut self,
        field: &Field,
        columns: &Columns,
        conditions: Range<usize>,
        stop: &Stop,
    ) -> Result<()> {
        vectorize!(field.backend, |isa| {
            for column in conditions {
                stop.check()?;
                self.eliminate(isa, field, columns, column);
            }
            Ok(())
        })
    }

    /// Clears `column`. The columns before it in its section are zero already.
    #[inline(always)]
    fn eliminate(&mut self, isa: impl Isa, field: &Field, columns: &Columns, column: usize) {
        let from = column / BLOCK - self.first;
        let value = |row: &Row| row.blocks[from].0[column % BLOCK];
        let failing = self
            .rows()
            .iter()
            .enumerate()
            .filter(|(_, row)| value(row) != 0);
        let Some((index, _)) = failing.min_by_key(|(_, row)| row.degree) else {
            return;
        };
        self.used -= 1;
        self.rows.swap(index, self.used);
        let (others, [pivot, ..]) = self.rows.split_at_mut(self.used) else {
            unreachable!("the pivot was in use")
        };
        let scale = field.neg(field.inv(value(pivot)));
        for row in others {
            let factor = field.mul(value(row), scale);
            if factor != 0 {
                field.add_multiple_blocks(
                    isa,
                    &mut row.blocks[from..],
                    factor,
                    &pivot.blocks[from..],
                );
                if row.degree == pivot.degree {
                    field.add_multiple(&mut row.probes, factor, &pivot.probes);
                }
            }
        }
        if pivot.degree == columns.bound {
            return;
        }
        (pivot.degree, self.used) = (pivot.degree + 1, self.used + 1);
        self.pivot.clear();
        self.pivot.push(Block::zeroed());
        self.pivot.extend_from_slice(&pivot.blocks[from..]);

        // t − t₀ is (point − t₀) + v in the variable v = t − point of each expansion.
        let (lanes, shift) = (
            field.lanes(isa),
            field.factor(field.neg(columns.points[column])),
        );
        let new = &mut pivot.blocks[from..];
        let before = &cast_slice::<_, u16>(&self.pivot)[BLOCK - 1..].as_chunks().0[..new.len()];
        let [points, quotients, carries] = [&columns.points, &columns.quotients, &columns.carries]
            .map(|all| &all.as_chunks().0[column / BLOCK..][..new.len()]);
        for (k, Block(block)) in new.iter_mut().enumerate() {
            let scaled = lanes.add(
                lanes.mul(*block, [points[k], quotients[k]]),
                lanes.mul(*block, shift),
            );
            *block = lanes.add(scaled, isa.and(before[k], carries[k]));
        }
    }
}
