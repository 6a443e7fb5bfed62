//! The examples of README.md and docs/ do what they show.
//!
//! A `console` block is run if its first command is `sqrtpoly`. The commands of a page run in order,
//! in a shell, in one empty directory. What a command writes to both streams must be the lines below
//! it, where `...` stands for any lines if it is alone, and else for any text within its line.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::state::scratch;
use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The bodies of the fenced blocks of one language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

/// A shell that finds the program under test.
fn shell(directory: impl AsRef<Path>, script: &str) -> Command {
    let own = Path::new(BINARY).parent().unwrap().display();
    let mut command = Command::new("sh");
    command.args(["-c", script, "sh"]).current_dir(directory);
    command.env("PATH", format!("{own}:{}", std::env::var("PATH").unwrap()));
    command
}

fn line_matches(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("...") else {
        return pattern == line;
    };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).any(|i| line.get(i..).is_some_and(|end| line_matches(rest, end)))
    })
}

fn matches(pattern: &[&str], lines: &[&str]) -> bool {
    match (pattern, lines) {
        (["...", rest @ ..], _) => (0..=lines.len()).any(|i| matches(rest, &lines[i..])),
        ([first, rest @ ..], [line, later @ ..]) => {
            line_matches(first, line) && matches(rest, later)
        }
        _ => pattern.is_empty() && lines.is_empty(),
    }
}

#[test]
fn only_the_dots_are_wild() {
    let lines = ["a", "b = 12", "c"];
    assert!(matches(&["...", "b ... 1...", "...", "c", "..."], &lines));
    for pattern in [
        &["a", "c"][..],
        &["...", "b"],
        &["a", "b...3", "c"],
        &["a", "b..."],
    ] {
        assert!(!matches(pattern, &lines), "{pattern:?}");
    }
}

#[test]
fn every_console_example_writes_what_it_shows() {
    let docs = Path::new(ROOT).join("docs").read_dir().unwrap();
    let pages = docs.map(|entry| entry.unwrap().path());
    let pages = (pages.chain([Path::new(ROOT).join("README.md")]))
        .filter(|path| path.extension().is_some_and(|e| e == "md"))
        .filter(|path| !path.ends_with("benchmarks.md"));
    let (mut count, mut wrong) = (0, String::new());
    for path in pages {
        let (page, directory) = (fs::read_to_string(&path).unwrap(), scratch());
        let ours = blocks(&page, "console")
            .into_iter()
            .filter(|block| block.starts_with("$ sqrtpoly "));
        for example in ours.flat_map(|block| block[2..].split("\n$ ")) {
            let shown: Vec<_> = example.lines().collect();
            let written = finish(&mut shell(&directory, &format!("exec 2>&1\n{}", shown[0]))).out;
            if !matches(&shown[1..], &Vec::from_iter(written.lines())) {
                wrong += &format!("\n{}: $ {}\n{written}", path.display(), shown[0]);
            }
            count += 1;
        }
    }
    assert!(
        wrong.is_empty(),
        "these examples write something else:{wrong}"
    );
    assert!(count > 20, "only {count} examples were found");
}

#[test]
fn the_slurm_script_runs_every_shard() {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/long-runs.md")).unwrap();
    let scripts = blocks(&page, "sh");
    let script = scripts
        .iter()
        .find(|block| block.contains("#SBATCH"))
        .unwrap();
    let last = script
        .lines()
        .find_map(|line| line.strip_prefix("#SBATCH --array=1-"));
    let root = scratch();
    for task in 1..=last.unwrap().parse().unwrap() {
        let mut command = shell(&root, script);
        command
            .args(["degrees", "97"])
            .env("SLURM_CPUS_PER_TASK", "2");
        let result = finish(command.env("SLURM_ARRAY_TASK_ID", u32::to_string(&task)));
        assert_eq!(result.status, 0, "{}", result.err);
    }
    assert_eq!(run_in(&root, "merge run").ok(), run("degrees 97").ok());
}
