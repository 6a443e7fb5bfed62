//! From the flags to [`Options`]: time, memory, state, the progress bar and Ctrl-C.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};

use crate::cli::{Global, interrupt};
use crate::run::{describe_seconds, read_size};
use crate::{Error, Kernel, Options, Progress, Result};

const BAR_STEPS: u64 = 1000;

#[derive(Args, Default)]
pub(in crate::cli) struct Resources {
    /// The budget for each prime: 30s, 5m, 2h or none [default: exact work under a minute]
    #[arg(long, value_name = "T")]
    time: Option<String>,
    /// The most memory to use, like 512M or 8G [default: three quarters of what is free]
    #[arg(long, value_name = "SIZE")]
    memory: Option<String>,
    /// Write checkpoints to this directory, and resume from it
    #[arg(long, value_name = "DIR")]
    state: Option<PathBuf>,
}

/// Runs searches for a command.
pub(in crate::cli) struct Searcher {
    options: Options,
    quiet: bool,
    patient: bool,
}

impl Resources {
    pub(in crate::cli) fn searcher(&self, global: &Global) -> Result<Searcher> {
        let kernel = Kernel::from_environment()?;
        kernel.backend()?;
        let mut options = Options::new()
            .kernel(kernel)
            .threads(global.threads.map_or(0, usize::from));
        options.time = self
            .time
            .as_deref()
            .map(str::parse)
            .transpose()?
            .unwrap_or_default();
        options.memory = self.memory.as_deref().map(read_size).transpose()?;
        options.state = self.state.clone();
        Ok(Searcher {
            options,
            quiet: global.quiet,
            patient: false,
        })
    }
}

impl Searcher {
    pub(super) fn seed(self, seed: u64) -> Self {
        Self {
            options: self.options.seed(seed),
            ..self
        }
    }

    /// Whether Ctrl-C and SIGTERM must wait for results that are not written yet.
    pub(super) fn patient(self, patient: bool) -> Self {
        Self { patient, ..self }
    }

    /// Calls `search`, with a progress bar if it lasts. With a state directory, Ctrl-C and SIGTERM
    /// wait for the last save.
    pub(in crate::cli) fn run<T>(&self, search: impl FnOnce(&Options) -> Result<T>) -> Result<T> {
        let mut options = self.options.clone();
        let deferred = (self.patient || options.state.is_some()).then(interrupt::defer);
        if let Some(deferred) = &deferred {
            options = options.cancel_on(deferred.flag());
        }
        let bar = Arc::new(OnceLock::new());
        if !self.quiet && io::stderr().is_terminal() {
            let bar = bar.clone();
            options = options.on_progress(move |progress| show(bar.get_or_init(new_bar), progress));
        }
        let result = search(&options);
        bar.get().inspect(|bar| bar.finish_and_clear());
        let Err(interrupted) = options.check_cancelled() else {
            return result;
        };
        match (result, &options.state) {
            (Err(error @ Error::Io(_)), _) => {
                let _ = writeln!(io::stderr(), "error: {error}");
            }
            (_, Some(directory)) => self.say(format_args!(
                "the work so far is saved in {}; the same command resumes it",
                directory.display()
            )),
            _ => {}
        }
        Err(interrupted)
    }

    /// Writes a line that is not a result.
    pub(super) fn say(&self, line: impl Display) {
        if !self.quiet {
            let _ = writeln!(io::stderr(), "{line}");
        }
    }
}

fn new_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%  {msg}")
        .expect("the template is valid");
    ProgressBar::new(BAR_STEPS).with_style(style)
}

fn show(bar: &ProgressBar, progress: &Progress<'_>) {
    bar.set_prefix(progress.stage.to_owned());
    bar.set_message(format!(
        "{} left",
        describe_seconds(progress.remaining.as_secs_f64().ceil().max(1.0))
    ));
    bar.set_position((progress.fraction * BAR_STEPS as f64) as u64);
}
