//! The parameters of a decoding, the inequality that makes them sound, and their cost.

use serde::{Deserialize, Serialize};

use crate::Prime;
use crate::engine::Cost;
use crate::field::Int;

const MAX_MULTIPLICITY: usize = 128;
const MAX_GUESSES: usize = 30;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct DecodePlan {
    /// Every vector of at least this depth m is found.
    pub(crate) depth: usize,
    /// μ, the largest power of W in a relation.
    pub(crate) multiplicity: usize,
    /// G, the number of signs that are tried both ways.
    pub(crate) guesses: usize,
    /// How many of those a unit fixes.
    pub(crate) fixed: usize,
}

/// The sizes that follow from a plan, named as in docs/proofs.md.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) r: usize,
    /// K = 2m + 3.
    pub(super) known: usize,
    pub(super) mu: usize,
    pub(super) guesses: usize,
    /// ρ = r − 2G, the degree of W.
    pub(super) rho: usize,
    /// L, the bound on the degree of the multipliers.
    pub(super) bound: usize,
}

impl Shape {
    /// The shape, if a nonzero relation is certain to exist: K(2μ + 1) − 1 > (r − G)(μ + 1).
    fn new(r: usize, depth: usize, mu: usize, guesses: usize) -> Option<Self> {
        let in_range = depth + 1 < r
            && (1..=MAX_MULTIPLICITY.min(2 * r)).contains(&mu)
            && guesses <= MAX_GUESSES.min(r / 2);
        let known = in_range.then(|| 2 * depth + 3)?;
        if known * (2 * mu + 1) - 1 <= (r - guesses) * (mu + 1) {
            return None;
        }
        let shape = Self {
            r,
            known,
            mu,
            guesses,
            rho: r - 2 * guesses,
            bound: 0,
        };
        let bounds =
            [1, 2, 2 * mu - 1, 2 * mu].map(|j| (j * known).saturating_sub(2 + shape.degree(j)) / 2);
        Some(Self {
            bound: bounds.into_iter().max()?,
            ..shape
        })
    }

    /// The number of generators.
    pub(super) fn rank(&self) -> usize {
        2 * self.mu + 1
    }

    /// d_j, the largest degree of f_j in a generator.
    pub(super) fn degree(&self, j: usize) -> usize {
        j.div_ceil(2) * self.rho + j % 2
    }

    /// σ_j, the number of leading coefficients of f_j that must vanish.
    pub(super) fn conditions(&self, j: usize) -> usize {
        (2 * self.bound + self.degree(j) + 2 - j * self.known) / 2
    }

    /// The number of conditions that one guess makes.
    pub(super) fn per_guess(&self) -> usize {
        self.mu * (self.mu + 1) / 2
    }

    /// The length of the longest series.
    pub(super) fn precision(&self) -> usize {
        self.mu * self.rho + 2 + 2 * self.bound
    }
}

impl DecodePlan {
    /// Whether r is even and residues have 15 bits.
    pub(crate) fn takes(prime: &Prime) -> bool {
        prime.to_u64().is_some_and(|p| p % 4 == 1 && p < 1 << 15)
    }

    /// The cheapest plan for `depth`, or one with `extra` more guesses than that.
    pub(crate) fn new(prime: &Prime, depth: usize, extra: Option<usize>) -> Option<Self> {
        let r = Self::takes(prime).then(|| u64::from_big(prime.r()) as usize)?;
        let least = |guesses: usize| {
            let shape = (1..=MAX_MULTIPLICITY).find_map(|mu| Shape::new(r, depth, mu, guesses))?;
            Some(Self::of(depth, shape.mu, guesses))
        };
        let seconds = |plan: &Self| plan.cost(prime, 2).wall(2);
        let best = (0..=MAX_GUESSES)
            .filter_map(least)
            .min_by(|a, b| seconds(a).total_cmp(&seconds(b)))?;
        (0..=extra.unwrap_or(0).min(MAX_GUESSES))
            .rev()
            .find_map(|extra| least(best.guesses + extra))
    }

    pub(super) fn of(depth: usize, multiplicity: usize, guesses: usize) -> Self {
        Self {
            depth,
            multiplicity,
            guesses,
            fixed: guesses.min(3).max(guesses.saturating_sub(5)),
        }
    }

    /// For p ≡ 5 mod 8, the plan at the depth of the Tonelli–Shanks polynomials, which finds the minimum.
    pub(crate) fn settling(prime: &Prime, extra: Option<usize>) -> Option<Self> {
        let p = prime.to_u64().filter(|p| p % 8 == 5)?;
        Self::new(prime, (p.saturating_sub(13) / 8) as usize, extra)
    }

    pub(super) fn shape(&self, prime: &Prime) -> Option<Shape> {
        let r = Self::takes(prime).then(|| u64::from_big(prime.r()) as usize)?;
        Shape::new(r, self.depth, self.multiplicity, self.guesses)
    }

    /// Whether this plan, which may come from a file, is sound for `prime`.
    pub(crate) fn suits(&self, prime: &Prime) -> bool {
        self.shape(prime).is_some() && self.fixed <= self.guesses
    }

    /// The units with P₁ = 1 come first, and then those with P₁ = 0.
    pub(crate) fn units(&self) -> u64 {
        (1 << self.fixed) + (1 << (self.fixed - self.normalised()))
    }

    /// How many signs the symmetry fixes when P₁ = 0: every orbit has a vector that starts `++-`.
    pub(super) fn normalised(&self) -> usize {
        self.fixed.min(3)
    }

    /// The model. Its constants are nanoseconds on the reference machine of docs/benchmarks.md.
    pub(crate) fn cost(&self, prime: &Prime, threads: usize) -> Cost {
        let shape = self.shape(prime).expect("the plan suits the prime");
        let (mu, rho, rank) = (shape.mu as f64, shape.rho as f64, shape.rank() as f64);
        let (guesses, per_guess, precision) = (
            shape.guesses as f64,
            shape.per_guess() as f64,
            shape.precision() as f64,
        );
        let orders: f64 = (0..shape.rank()).map(|j| shape.conditions(j) as f64).sum();
        let multipliers = rank * (shape.bound + 1) as f64;
        let width = orders + 2.0 * guesses * (per_guess + 16.0) + multipliers;
        let elimination = |conditions: f64, columns: f64| {
            let far = ((2.0 * rank * columns).log2() - 18.0).clamp(0.0, 3.0);
            conditions * (rank + 3.0) * (15.0 + columns * (0.14 + 0.02 * far))
        };
        let each_product = 0.075 + 0.45 * (shape.r as f64 / 16384.0).powi(2);
        let products = rho * rho * mu.powi(2) * (mu + 1.0).powi(2) / 6.0
            + 2.0 * shape.bound as f64 * rho * mu.powi(3) / 3.0;
        let generators =
            products * each_product + 65.0 * mu * mu * precision + 0.55 * mu.powi(3) * precision;
        let series = (mu + 3.0) * precision * (precision / 2.0 * each_product + 65.0);
        let tables = 22.0 * guesses * mu * precision;

        let level = |g: usize| {
            elimination(
                per_guess,
                (per_guess + 16.0) * (2.0 * (shape.guesses - g) as f64 - 1.5),
            )
        };
        let below: f64 = (self.fixed..shape.guesses)
            .map(|g| ((g + 1 - self.fixed) as f64).exp2() * level(g))
            .sum();
        let unit = (0..self.fixed).map(level).sum::<f64>() + below + 1000.0;
        Cost {
            setup: 1e-9
                * (tables
                    + series
                    + generators
                    + 0.6 * elimination(orders, width - orders / 2.0)
                    + 400.0 * shape.r as f64),
            work: 1e-9 * unit * self.units() as f64,
            bytes: 2.0
                * (2.0 * (mu.powi(3) * rho / 3.0 + rank * width + mu * precision)
                    + 2.0 * guesses * mu * precision)
                + 2.0
                    * threads as f64
                    * (rank * (guesses * guesses * per_guess + 2.0 * width)
                        + (mu + 4.0) * precision),
        }
    }
}
