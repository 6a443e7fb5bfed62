//! State files, read and written as docs/long-runs.md describes them.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::*;

/// A job for each question and each engine. Each has several units.
pub const JOBS: [&str; 9] = [
    "min 73 --all --split 1",
    "min 61 --all --method join",
    "min 101 --method decode",
    "min 41 --all --at-least 18",
    "min 113 --at-least 43",
    "degrees 61 --split 2",
    "degrees 241 --order 24 --split 1",
    "halfsum 73 1 3 9 --method join --split 1",
    "halfsum 1009 3",
];

pub fn scratch() -> TempDir {
    tempfile::tempdir().unwrap()
}

/// The state files of a directory, if it exists, by name.
pub fn files(directory: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(directory).into_iter().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|e| e == "state"));
    paths.sort();
    paths
}

pub fn only_file(directory: impl AsRef<Path>) -> PathBuf {
    let [path] = files(directory).try_into().unwrap();
    path
}

fn encode(body: &str) -> String {
    format!(
        "sqrtpoly-state 1 {:08x}\n{body}\n",
        crc32fast::hash(body.as_bytes())
    )
}

/// The body of a file whose header is right.
pub fn read(path: &Path) -> Value {
    let text = fs::read_to_string(path).unwrap();
    let body = text.lines().nth(1).unwrap();
    assert_eq!(text, encode(body));
    serde_json::from_str(body).unwrap()
}

pub fn edit(path: &Path, change: impl FnOnce(&mut Value)) {
    let mut body = read(path);
    change(&mut body);
    fs::write(path, encode(&body.to_string())).unwrap();
}

pub fn units_done(path: &Path) -> u64 {
    let ranges: Vec<[u64; 2]> = serde_json::from_value(read(path)["done"].take()).unwrap();
    ranges.iter().map(|[start, end]| end - start).sum()
}

/// Runs a shard into the directory `state` below `root`.
#[track_caller]
pub fn run_shard(root: impl AsRef<Path>, job: &str, state: &str, shard: &str) {
    let job = job.replace("--all", "");
    let line = format!("{job} --time none --quiet --state {state} --shard {shard}");
    assert_eq!(run_in(root, &line).ok(), "");
}

/// A directory whose `s` holds `job` as a kill would leave it, with only `part` of its units done.
pub fn interrupted(job: &str, part: &str) -> TempDir {
    let root = scratch();
    run_shard(&root, job, "s", part);
    for path in files(root.path().join("s")) {
        edit(&path, |body| body["shard"] = json!("1/1"));
        let name = path.file_name().unwrap().to_str().unwrap();
        let whole = name.replace(&part.replace('/', "of"), "1of1");
        fs::rename(&path, path.with_file_name(whole)).unwrap();
    }
    root
}
