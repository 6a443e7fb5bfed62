//! The `sqrtpoly` command: arguments and output.

mod algebra;
mod arguments;
pub mod embed;
mod input;
mod interrupt;
mod output;
mod plot;
mod search;
mod table;

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;

use clap::{Args, CommandFactory, Parser, Subcommand};

use output::{Format, Outcome, Output};

/// Polynomials that compute square roots modulo a prime
#[derive(Parser)]
#[command(
    name = "sqrtpoly",
    bin_name = "sqrtpoly",
    version,
    max_term_width = 100
)]
#[command(after_help = "Examples:
  sqrtpoly min 41
  sqrtpoly ts 2^255-19 --format gp
  sqrtpoly check 11 'x^3'

Exit status: 0 done, 1 `check` says no, 2 bad input, 3 past a limit, 4 an I/O failure or unusable \
state, 130 interrupted.")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: Global,
}

/// The options that every command accepts.
#[derive(Args)]
#[command(next_help_heading = "General options")]
struct Global {
    /// How to write the results
    #[arg(long, global = true, value_enum, default_value_t)]
    format: Format,
    /// How many threads a search uses [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = arguments::thread_count)]
    threads: Option<NonZeroUsize>,
    /// Show no progress bar
    #[arg(long, global = true)]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Search(search::Command),
    #[command(flatten)]
    Algebra(algebra::Command),
    /// Draw results as an SVG picture
    Plot(plot::Plot),
    /// Write a completion script for a shell
    #[command(
        after_help = "Example:\n  sqrtpoly completions bash > ~/.local/share/bash-completion/completions/sqrtpoly"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// Runs the command on `args`, the program's name first, and returns its exit status.
///
/// While it runs, Ctrl-C ends the process with status 130.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    let _watch = interrupt::watch();
    let mut out = Output::new();
    let outcome = match arguments::parse::<Cli>(args) {
        Ok(cli) => dispatch(cli, &mut out),
        Err(error) => arguments::explain(&error, &mut out),
    };
    out.finish(outcome)
}

fn dispatch(Cli { command, global }: Cli, out: &mut Output) -> Outcome {
    out.format = global.format;
    match command {
        Command::Search(command) => command.run(&global, out),
        Command::Algebra(command) => command.run(&global, out),
        Command::Plot(command) => command.run(&global, out),
        Command::Completions { shell } => {
            // The generator panics on a failed write, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "sqrtpoly", &mut script);
            Ok(out.write_all(&script)?)
        }
    }
}
