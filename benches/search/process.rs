//! Runs a program, and measures its time and memory.

use std::io::{Read, Seek};
use std::path::PathBuf;
use std::process::Command;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use serde_json::Value;

use crate::memory::peak_megabytes;

pub struct Run {
    pub seconds: f64,
    /// The peak of the resident memory. It needs Linux, and a run of 20 ms or more.
    pub megabytes: f64,
    pub output: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let mut file = tempfile::tempfile().unwrap();
        command.stdout(file.try_clone().unwrap());
        let start = Instant::now();
        let mut child = command.spawn().unwrap();
        let (id, (running, ended)) = (child.id(), mpsc::channel::<()>());
        let watcher = std::thread::spawn(move || {
            let mut peak = f64::NAN;
            while ended.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
                peak = peak_megabytes(id).unwrap_or(peak);
            }
            peak
        });
        assert!(child.wait().unwrap().success(), "{command:?} failed");
        let seconds = start.elapsed().as_secs_f64();
        drop(running);
        let mut output = String::new();
        file.rewind().unwrap();
        file.read_to_string(&mut output).unwrap();
        Self {
            seconds,
            megabytes: watcher.join().unwrap(),
            output,
        }
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.output).unwrap()
    }

    /// A field of the JSON, which may be written as a number or as a string.
    pub fn number(&self, field: &str) -> f64 {
        let text = self.json()[field].to_string();
        text.trim_matches('"').parse().unwrap()
    }
}

/// Runs the command, with two threads unless `line` says otherwise.
pub fn sqrtpoly(line: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sqrtpoly"));
    command
        .args(line.split(' '))
        .args(["--format", "json", "--quiet"]);
    if !line.contains("--threads") {
        command.args(["--threads", "2"]);
    }
    Run::of(&mut command)
}

/// The same with an empty state directory.
pub fn with_state(line: &str) -> Run {
    let directory = tempfile::tempdir().unwrap();
    sqrtpoly(&format!("{line} --state {}", directory.path().display()))
}

/// The quickest of `count` runs.
pub fn best_of(count: usize, run: impl Fn() -> Run) -> Run {
    let runs = (0..count).map(|_| run());
    runs.min_by(|a, b| a.seconds.total_cmp(&b.seconds)).unwrap()
}

/// Runs a program of the directory in `SQRTPOLY_YARDSTICKS`, if that is set.
pub fn yardstick(name: &str, args: &str) -> Option<Run> {
    let Some(directory) = std::env::var_os("SQRTPOLY_YARDSTICKS") else {
        println!("skipped `{name} {args}`: SQRTPOLY_YARDSTICKS is not set");
        return None;
    };
    Some(Run::of(
        Command::new(PathBuf::from(directory).join(name)).args(args.split(' ')),
    ))
}
