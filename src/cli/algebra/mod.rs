//! The commands that need no search: `ts`, `poly`, `check`, `eval` and `predict`.

mod check;
mod eval;
mod formula;
mod predict;
mod source;
mod tree;

use clap::Subcommand;

use super::Global;
use super::output::{Outcome, Output};
pub(super) use formula::write as write_polynomials;
pub(super) use source::Source;

#[derive(Subcommand)]
pub(super) enum Command {
    /// Write Tonelli–Shanks polynomials, for a prime of any size
    #[command(after_help = "Examples:
  sqrtpoly ts 41 --signs +-++
  sqrtpoly ts 2^255-19 --format gp")]
    Ts(formula::Ts),
    /// Write the polynomial of a sign vector
    #[command(after_help = "Examples:
  sqrtpoly poly 13 --signs ++-+--
  sqrtpoly poly 61 --order 6 --signs 1,1,-1,1,1,1")]
    Poly(formula::Poly),
    /// Decide whether a polynomial computes square roots; exit with status 1 if not
    #[command(after_help = "Examples:
  sqrtpoly check 13 '3x^5 + 11x^2' --tree
  sqrtpoly ts 65537 | sqrtpoly check 65537")]
    Check(check::Check),
    /// Evaluate a polynomial, and say whether each value is a square root
    #[command(after_help = "Examples:
  sqrtpoly eval 11 'x^3' 5 2 0
  sqrtpoly ts 3329 | sqrtpoly eval 3329 - 17^2")]
    Eval(eval::Eval),
    /// Give the proved bounds and the heuristic minimum of each family, with no search
    #[command(after_help = "Examples:
  sqrtpoly predict 113
  sqrtpoly predict 5..200 --format csv")]
    Predict(predict::Predict),
}

impl Command {
    pub(super) fn run(self, global: &Global, out: &mut Output) -> Outcome {
        match self {
            Self::Ts(command) => command.run(global, out),
            Self::Poly(command) => command.run(out),
            Self::Check(command) => command.run(out),
            Self::Eval(command) => command.run(out),
            Self::Predict(command) => command.run(out),
        }
    }
}

/// What GP and Sage call polynomial `i` of `count`: f if it is alone, else f1, f2, …
pub(super) fn name(i: usize, count: usize) -> String {
    if count == 1 {
        "f".into()
    } else {
        format!("f{}", i + 1)
    }
}
