//! Runs the real `sqrtpoly`.

use std::path::Path;
use std::process::{Command, Output};

pub const BINARY: &str = env!("CARGO_BIN_EXE_sqrtpoly");

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            // A signal leaves no status.
            status: output.status.code().unwrap_or(-1),
            out: text(output.stdout),
            err: text(output.stderr),
        }
    }
}

pub fn run_with(args: &[&str], input: impl Into<Vec<u8>>) -> Run {
    let mut command = assert_cmd::Command::new(BINARY);
    command
        .args(args)
        .write_stdin(input)
        .output()
        .unwrap()
        .into()
}

/// The command for arguments that hold no spaces.
pub fn command(line: &str) -> Command {
    let mut command = Command::new(BINARY);
    command.args(line.split_whitespace());
    command
}

pub fn finish(command: &mut Command) -> Run {
    command.output().unwrap().into()
}

pub fn run(line: &str) -> Run {
    finish(&mut command(line))
}

pub fn run_in(directory: impl AsRef<Path>, line: &str) -> Run {
    finish(command(line).current_dir(directory))
}

impl Run {
    /// The output of a run that succeeded in silence.
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""));
        self.out
    }

    #[track_caller]
    pub fn json(&self) -> Vec<serde_json::Value> {
        assert_eq!(self.err, "");
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    #[track_caller]
    pub fn fails(&self, status: i32, cause: &str) {
        assert_eq!(
            (self.status, self.out.as_str(), self.err.lines().count()),
            (status, "", 1),
            "{}",
            self.err
        );
        assert!(self.err.contains(cause), "{}", self.err);
    }
}
