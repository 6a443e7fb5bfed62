//! The 2μ + 1 relations from which every other is combined.
//!
//! A relation is a list of polynomials a_0(x²), a_1(x), …, a_μ(x). With W = τ·S it stands for
//!
//! ```text
//! F = a_0 + Σ_i (a_i(x)·W(x)^i + a_i(−x)·W(−x)^i) = Σ_j f_j·e_j(S),
//! e_2k = U^k,    e_(2k−1) = (S − 1/S)·U^(k−1),    U = S − 2 + 1/S.
//! ```
//!
//! Generator j has a_i = 1 or x for i = ⌈j/2⌉, and each lower a_k cancels the polynomial part of
//! (f_2k + f_(2k−1))/τ^k. That leaves every f_j with degree at most d_j.
//!
//! Series in 1/x are stored from a top degree downward.

use rayon::prelude::*;

use super::arithmetic::{Field, resized, spread};
use super::plan::Shape;
use crate::Result;
use crate::field::simd::vectorize;
use crate::run::Stop;

pub(super) struct Generator {
    /// a_0, a_1, … as far as they are nonzero, each from its constant up.
    pub(super) polynomials: Vec<Vec<u16>>,
    /// For each j, the coefficients of x^(d_j), x^(d_j − 2), … in f_j that the conditions involve.
    pub(super) leading: Vec<Vec<u16>>,
}

/// The generators for the polynomials A whose leading coefficients are `top`. `gamma` has those of Γ(x²).
pub(super) fn generators(
    field: &Field,
    shape: &Shape,
    top: &[u16],
    gamma: &[u16],
    stop: &Stop,
) -> Result<Vec<Generator>> {
    let len = shape.precision();
    let tau = tau(field, shape, top, gamma, stop)?;
    let mut powers = vec![resized(&[1], len), tau];
    for i in 1..shape.mu {
        powers.push(field.multiply(&powers[i], &powers[1], len, stop)?);
    }
    let weights = [
        chebyshev(field, shape.mu, [&[2], &[2, 1]]),
        chebyshev(field, shape.mu, [&[0], &[0, 1]]),
    ];
    // The costly generators go first.
    let falling = (0..shape.rank()).into_par_iter().rev().with_max_len(1);
    let mut all: Vec<_> = falling
        .map(|j| generator(field, shape, &powers, &weights, j, stop))
        .collect::<Result<_>>()?;
    all.reverse();
    Ok(all)
}

/// τ/x^ρ as a series in w = 1/x: √((1 − w^2r)·T(w)/T(−w))/Γ. It agrees with W in K coefficients,
/// and τ(x)·τ(−x) = W(x)·W(−x) exactly.
fn tau(field: &Field, shape: &Shape, top: &[u16], gamma: &[u16], stop: &Stop) -> Result<Vec<u16>> {
    let len = shape.precision();
    let mut numerator = resized(top, len);
    field.add_multiple(
        numerator.get_mut(2 * shape.r..).unwrap_or_default(),
        field.neg(1),
        top,
    );
    let square = field.divide(&numerator, &field.reflect(top), len, stop)?;
    field.divide(&field.square_root(&square, stop)?, gamma, len, stop)
}

/// The polynomials in U that follow `first` by V_(i+1) = (U + 2)·V_i − V_(i−1). From 2 and U + 2 they
/// are S^i + S^−i, and from 0 and U they are U·(S^i − S^−i)/(S − 1/S).
fn chebyshev(field: &Field, last: usize, first: [&[u16]; 2]) -> Vec<Vec<u16>> {
    let mut all = first.map(<[u16]>::to_vec).to_vec();
    for i in 1..last {
        let mut next = [&[0], &all[i][..]].concat();
        field.add_multiple(&mut next, 2, &all[i]);
        field.add_multiple(&mut next, field.neg(1), &all[i - 1]);
        all.push(next);
    }
    all
}

fn generator(
    field: &Field,
    shape: &Shape,
    powers: &[Vec<u16>],
    weights: &[Vec<Vec<u16>>; 2],
    j: usize,
    stop: &Stop,
) -> Result<Generator> {
    let highest = j.div_ceil(2);
    // The top degree is odd, so a series has its odd part at the even places.
    let top = highest * shape.rho + 1;
    let len = top + 1 + 2 * shape.bound;
    let mut polynomials = vec![Vec::new(); highest + 1];
    let mut leading: Vec<_> = (0..shape.rank())
        .map(|j| vec![0; shape.conditions(j)])
        .collect();
    // Entry k holds the even and the odd part of what the a_i so far add to f_2k + f_(2k−1).
    let mut pending = vec![[vec![0; len.div_ceil(2)], vec![0; len.div_ceil(2)]]; highest + 1];
    for i in (0..=highest).rev() {
        let [even, odd] = &pending[i];
        let sum = resized(
            &odd.iter()
                .zip(even)
                .flat_map(|(&odd, &even)| [odd, even])
                .collect::<Vec<_>>(),
            len,
        );
        let mut rest;
        if i == highest {
            polynomials[i] = if j % 2 == 1 { vec![0, 1] } else { vec![1] };
            rest = resized(&[&[0][j % 2..], &powers[i]].concat(), len);
        } else {
            let quotient = top + 1 - i * shape.rho;
            rest = field.divide(&sum, &powers[i], quotient, stop)?;
            polynomials[i] = rest[..quotient]
                .iter()
                .rev()
                .map(|&c| field.neg(c))
                .collect();
            rest[..quotient].fill(0);
        }
        for j in (2 * i).saturating_sub(1)..=2 * i {
            let coefficients = rest[top - shape.degree(j)..].iter().step_by(2);
            leading[j]
                .iter_mut()
                .zip(coefficients)
                .for_each(|(to, &from)| *to = from);
        }
        // a_i·τ^i is what took `sum` to `rest`.
        field.add_multiple(&mut rest, field.neg(1), &sum);
        let parts = [1, 0].map(|first| {
            rest.iter()
                .copied()
                .skip(first)
                .step_by(2)
                .collect::<Vec<_>>()
        });
        vectorize!(field.backend, |_| {
            for (k, lower) in pending[..i].iter_mut().enumerate() {
                field.add_multiple(&mut lower[0], weights[0][i][k], &parts[0]);
                field.add_multiple(&mut lower[1], weights[1][i][k], &parts[1]);
            }
        });
    }
    Ok(Generator {
        polynomials,
        leading,
    })
}

/// Γ(x²)/x^2G as a series in 1/x, for the guessed roots ±y.
pub(super) fn gamma(field: &Field, guessed: &[u16]) -> Vec<u16> {
    let mut series = spread(field.with_inverse_roots(guessed.iter().map(|&y| field.mul(y, y))));
    series.pop();
    series
}
