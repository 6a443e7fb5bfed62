//! Finds every sign vector whose polynomial A(x) = Π (x − y_n) has given leading coefficients.

use rayon::prelude::*;

use super::arithmetic::{Field, resized, spread};
use super::basis::{Basis, Columns, Row};
use super::generators::{Generator, gamma, generators};
use super::plan::Shape;
use super::roots::roots;
use crate::field::simd::{Backend, vectorize};
use crate::run::Stop;
use crate::{Error, Prime, Result, SignVector};

/// What the searches for one prime and one plan share.
pub(super) struct Setting {
    pub(super) field: Field,
    shape: Shape,
    /// ζ^n for n < r. The first G are the guessed positions.
    powers: Vec<u16>,
    /// The coefficients of Γ(x²), highest first.
    gamma: Vec<u16>,
    /// The two values ±√−1/Γ(0) that W(0) can have.
    starts: [u16; 2],
    columns: Columns,
    /// For each guess and sign, entry `[k][e]` is the coefficient of (t − t₀)^k in x^e at the pole of W.
    expansions: Vec<Vec<Vec<u16>>>,
}

impl Setting {
    pub(super) fn new(prime: &Prime, shape: Shape, backend: Backend) -> Self {
        let field = Field::new((2 * shape.r + 1) as u16, backend);
        let powers: Vec<_> = field
            .powers(prime.generator() as u16)
            .take(shape.r)
            .collect();
        let guessed = &powers[..shape.guesses];
        let gamma = gamma(&field, guessed);
        let start = field.mul(powers[shape.r / 2], field.inv(gamma[gamma.len() - 1]));
        let points: Vec<_> = guessed
            .iter()
            .map(|&y| field.inv(field.mul(y, y)))
            .collect();
        let poles: Vec<_> = guessed.iter().flat_map(|&y| [field.neg(y), y]).collect();
        let expansions = poles
            .par_iter()
            .map(|&pole| expansions(&field, &shape, pole))
            .collect();
        Self {
            starts: [start, field.neg(start)],
            columns: Columns::new(&field, &shape, &points),
            field,
            shape,
            powers,
            gamma,
            expansions,
        }
    }

    fn row(&self, index: usize, generator: &Generator) -> Row {
        let (field, shape, a) = (&self.field, &self.shape, &generator.polynomials);
        let at_zero: Vec<_> = a
            .iter()
            .enumerate()
            .map(|(i, a)| if i == 0 { a[0] } else { field.add(a[0], a[0]) })
            .collect();
        let at_infinity = generator.leading.iter().rev().flatten().copied().collect();
        let at_poles = self.expansions.iter().map(|powers| {
            let mut values = Vec::new();
            vectorize!(field.backend, |isa| {
                for i in 1..=shape.mu {
                    for power in &powers[..i] {
                        values.push(field.dot(isa, a.get(i).map_or(&[], Vec::as_slice), power));
                    }
                }
            });
            values
        });
        let mut multipliers = vec![0; self.columns.multipliers().len()];
        multipliers[index * (shape.bound + 1)] = 1;
        let sections = std::iter::once(at_infinity)
            .chain(at_poles)
            .chain([multipliers]);
        Row::new(
            &self.columns,
            self.starts.map(|w| field.eval(&at_zero, w)),
            sections,
        )
    }

    /// The signs of the polynomial W·Γ, if it has one root in each pair ±ζ^n.
    fn signs(&self, w: &[u16], stop: &Stop) -> Result<Option<SignVector>> {
        let field = &self.field;
        let mut a = field.multiply(
            w,
            &self.gamma.iter().rev().copied().collect::<Vec<_>>(),
            self.shape.r,
            stop,
        )?;
        a.push(1);
        let minus = self.powers.iter().map(|&y| {
            [y, field.neg(y)]
                .iter()
                .position(|&y| field.eval(&a, y) == 0)
        });
        minus
            .map(|sign| Some(sign? == 1))
            .collect::<Option<Vec<_>>>()
            .map(SignVector::from_bools)
            .transpose()
    }
}

/// x^e = x₀^e·(1 + v/t₀)^(−e/2) near x₀, where v = t − t₀. The binomial series needs μ ≤ p.
fn expansions(field: &Field, shape: &Shape, pole: u16) -> Vec<Vec<u16>> {
    let mut rows = vec![
        field
            .powers(pole)
            .take(shape.mu * shape.rho + 2)
            .collect::<Vec<_>>(),
    ];
    for k in 1..shape.mu {
        // The binomial coefficient gains the factor −(e + 2k − 2)/2k, and 1/t₀ is x₀².
        let scale = field.neg(field.mul(field.mul(pole, pole), field.inv(field.residue(2 * k))));
        let factors = (0..field.p).cycle().skip(2 * k - 2);
        rows.push(
            rows[k - 1]
                .iter()
                .zip(factors)
                .map(|(&c, factor)| field.mul(field.mul(c, factor), scale))
                .collect(),
        );
    }
    rows
}

/// The relations for one choice of leading coefficients, before any guess.
pub(super) struct Search {
    generators: Vec<Generator>,
    base: Basis,
}

/// What a part of the guesses gave.
#[derive(Default)]
pub(super) struct Findings {
    /// Every vector with these leading coefficients and guesses, and perhaps some others.
    pub(super) vectors: Vec<SignVector>,
    /// How many complete guesses passed the test at x = 0, and had their roots sought.
    pub(super) survivors: u64,
}

impl Search {
    /// `top` has the K leading coefficients of A.
    pub(super) fn new(setting: &Setting, top: &[u16], stop: &Stop) -> Result<Self> {
        let generators = generators(&setting.field, &setting.shape, top, &setting.gamma, stop)?;
        let rows = generators
            .par_iter()
            .enumerate()
            .map(|(j, generator)| stop.check().map(|()| setting.row(j, generator)));
        let base = Basis::new(
            rows.collect::<Result<_>>()?,
            &setting.field,
            &setting.columns,
            stop,
        )?;
        Ok(Self { generators, base })
    }

    /// Tries every guess whose first `fixed` signs are the low bits of `first`, with 1 for minus.
    pub(super) fn run(
        &self,
        setting: &Setting,
        first: u64,
        fixed: usize,
        stack: &mut Vec<Basis>,
        stop: &Stop,
    ) -> Result<Findings> {
        let (guesses, end) = (setting.shape.guesses, setting.columns.multipliers().start);
        let mut findings = Findings::default();
        for count in 0..1u64 << (guesses - fixed) {
            // The last guess changes fastest, and the levels before the change keep their bases.
            let path = first | count.reverse_bits().unbounded_shr(64 - guesses as u32);
            let kept = if count == 0 {
                0
            } else {
                guesses - 1 - count.trailing_zeros() as usize
            };
            let leaf = self.follow(setting, path, kept, end, stack, stop)?;
            if (0..2).any(|start| leaf.rows().iter().all(|row| row.probes[start] == 0)) {
                findings.survivors += 1;
                findings.vectors.extend(self.solve(setting, path, stop)?);
            }
        }
        Ok(findings)
    }

    /// The basis at the end of `path`. `stack` has one for each level, of which `kept` are in place.
    fn follow<'a>(
        &'a self,
        setting: &Setting,
        path: u64,
        kept: usize,
        end: usize,
        stack: &'a mut Vec<Basis>,
        stop: &Stop,
    ) -> Result<&'a Basis> {
        stack.resize_with(setting.shape.guesses, Basis::default);
        for level in kept..stack.len() {
            let (above, below) = stack.split_at_mut(level);
            let guess = (level, path >> level & 1 == 1);
            below[0].descend(
                above.last().unwrap_or(&self.base),
                guess,
                end,
                &setting.field,
                &setting.columns,
                stop,
            )?;
        }
        Ok(stack.last().unwrap_or(&self.base))
    }

    /// The vectors among the roots of one relation that meets the guesses of `path`.
    fn solve(&self, setting: &Setting, path: u64, stop: &Stop) -> Result<Vec<SignVector>> {
        let (shape, section, mut stack) =
            (&setting.shape, setting.columns.multipliers(), Vec::new());
        let leaf = self.follow(setting, path, 0, section.end, &mut stack, stop)?;
        let undecided =
            || Error::Io("the decoder has no relation where one must exist; this is a bug".into());
        let row = leaf.rows().first().ok_or_else(undecided)?;
        let reversed = |multiplier: &[u16]| spread(multiplier[..=row.degree].iter().rev().copied());
        let multipliers: Vec<_> = leaf
            .entries(row, section)
            .chunks(shape.bound + 1)
            .map(reversed)
            .collect();
        // Q is not zero, so its first nonzero term lies within the precision of the shape. After
        // that, each coefficient of a root costs at most 2μ more.
        let enough = shape.precision() + shape.rank() * shape.r;
        let mut precision = shape.r + 2 * shape.rank();
        loop {
            if let Some(roots) = roots(
                &setting.field,
                self.relation(setting, &multipliers, precision, stop)?,
                &setting.starts,
                shape.r,
                stop,
            )? {
                return roots
                    .iter()
                    .filter_map(|w| setting.signs(w, stop).transpose())
                    .collect();
            }
            if precision > enough {
                return Err(undecided());
            }
            precision *= 2;
        }
    }

    /// Q(x, z) = z^μ·F, with z for W(x) and M/z for W(−x), where M = (x^2r − 1)/Γ².
    fn relation(
        &self,
        setting: &Setting,
        multipliers: &[Vec<u16>],
        precision: usize,
        stop: &Stop,
    ) -> Result<Vec<Vec<u16>>> {
        let (field, Shape { mu, r, .. }) = (&setting.field, setting.shape);
        // M(0) is the square of either start.
        let scale = field.inv(setting.gamma[setting.gamma.len() - 1]);
        let gamma: Vec<_> = setting
            .gamma
            .iter()
            .rev()
            .map(|&c| field.mul(c, scale))
            .collect();
        let mut m = resized(
            &[field.mul(setting.starts[0], setting.starts[0])],
            precision,
        );
        if precision > 2 * r {
            m[2 * r] = field.neg(m[0]);
        }
        let m = field.divide(
            &field.divide(&m, &gamma, precision, stop)?,
            &gamma,
            precision,
            stop,
        )?;

        let (mut q, mut power) = (vec![vec![0; precision]; 2 * mu + 1], vec![1]);
        for i in 0..=mu {
            for (generator, multiplier) in self.generators.iter().zip(multipliers) {
                if let Some(a) = generator.polynomials.get(i) {
                    field.add_multiple(
                        &mut q[mu + i],
                        1,
                        &field.multiply(multiplier, a, precision, stop)?,
                    );
                }
            }
            if i > 0 {
                power = field.multiply(&power, &m, precision, stop)?;
                q[mu - i] = field.multiply(&field.reflect(&q[mu + i]), &power, precision, stop)?;
            }
        }
        Ok(q)
    }
}
