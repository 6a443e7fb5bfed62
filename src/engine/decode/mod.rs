//! The decoder: every sign vector of a large depth, in polynomial time. docs/proofs.md proves it.
//!
//! Depth m fixes the top K = 2m + 3 coefficients of A(x) = Π (x − y_n), once P₁ is scaled to 1 or 0.
//! Finding A from those is Reed–Solomon list decoding. Interpolating through all 2r points, as
//! Guruswami and Sudan do, is needless here: A(x)·A(−x) = x^2r − 1 gives those multiplicities for
//! free to any relation that is symmetric in x and −x. What is left are conditions at infinity and
//! at G guessed signs, about a twentieth as many.
//!
//! A unit is a value of P₁ and the first few guesses. Its tally lists what it finds, and its one
//! counter is the number of guesses that the quick test let through.

mod arithmetic;
mod basis;
mod generators;
mod plan;
mod roots;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use plan::DecodePlan;
use search::{Search, Setting};

use super::HalfSums;
use crate::Result;
use crate::field::simd::Backend;
use crate::run::{Job, Stop, Tally, Worker};

/// The signs `++-`.
const NORMAL_START: u64 = 0b100;

pub(crate) struct Decoder {
    sums: HalfSums,
    plan: DecodePlan,
    setting: Setting,
    /// For P₁ = 1 and for P₁ = 0.
    searches: [Search; 2],
}

impl Decoder {
    /// `sums` are those of the whole family, and `plan` suits their prime.
    pub(crate) fn new(
        sums: &HalfSums,
        plan: &DecodePlan,
        backend: Backend,
        stop: &Stop,
    ) -> Result<Self> {
        let shape = plan.shape(&sums.prime).expect("the plan suits the prime");
        let setting = Setting::new(&sums.prime, shape, backend);
        let field = &setting.field;
        // By Newton's identities the coefficient of x^(r−j) is (−P₁)^j/j!.
        let mut top = vec![1];
        (1..shape.known)
            .for_each(|j| top.push(field.mul(field.neg(top[j - 1]), field.inv(j as u16))));
        let (one, zero) = rayon::join(
            || Search::new(&setting, &top, stop),
            || Search::new(&setting, &[1], stop),
        );
        Ok(Self {
            sums: sums.clone(),
            plan: plan.clone(),
            searches: [one?, zero?],
            setting,
        })
    }

    /// Passes each vector of enough depth in `unit` to `visit`, and counts the survivors.
    fn run(
        &self,
        unit: u64,
        stack: &mut Vec<basis::Basis>,
        stop: &Stop,
        mut visit: impl FnMut(usize, &crate::SignVector),
    ) -> Result<u64> {
        let (fixed, normalised) = (self.plan.fixed, self.plan.normalised());
        let (search, first) = match unit.checked_sub(1 << fixed) {
            None => (&self.searches[0], unit),
            Some(rest) => (
                &self.searches[1],
                (rest << normalised) | (NORMAL_START % (1 << normalised)),
            ),
        };
        let findings = search.run(&self.setting, first, fixed, stack, stop)?;
        for signs in &findings.vectors {
            let depth = self.sums.depth(signs);
            if depth >= self.plan.depth {
                visit(depth, signs);
            }
        }
        Ok(findings.survivors)
    }
}

impl Job for Decoder {
    fn worker(&self) -> Worker<'_> {
        let mut stack = Vec::new();
        Box::new(move |unit, stop| {
            let mut tally = Tally::default();
            let survivors = self.run(unit, &mut stack, stop, |depth, signs| {
                tally.list(depth, signs)
            })?;
            tally.count(0, survivors);
            Ok(tally)
        })
    }
}
