//! The commands that need no search: `ts`, `poly`, `check`, `eval` and `predict`.

mod formula;
mod input;

use clap::Subcommand;

use super::Global;
use super::output::{Outcome, Output};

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
}

impl Command {
    pub(super) fn run(self, global: &Global, out: &mut Output) -> Outcome {
        match self {
            Self::Ts(command) => command.run(global, out),
            Self::Poly(command) => command.run(out),
        }
    }
}
