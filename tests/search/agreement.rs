//! Engines, kernels, thread counts, splits and memory caps give one answer and one witness.

use serde_json::Value;
use sqrtpoly::Kernel;

use crate::oracle::*;
use crate::support::*;

/// The records of `line`, which must name `method`, without that field.
fn by_method(line: &str, method: &str) -> Vec<Value> {
    let mut records = records(&format!("{line} --method {method} --time none"));
    for record in &mut records {
        assert_eq!(record["method"].take(), method, "{line}");
    }
    records
}

#[test]
fn the_join_agrees_with_the_tree_method() {
    for command in ["min --all", "degrees"] {
        let line = format!("{command} 5 13 17 29 37 41 53 61 73");
        assert_eq!(by_method(&line, "join"), by_method(&line, "tree"));
    }
}

#[test]
fn the_join_agrees_with_the_decoder() {
    let line = "min --all 5 13 29 37 53 61 101 109";
    let joined = by_method(line, "join");
    for split in ["", "--split 1", "--split 3"] {
        assert_eq!(by_method(&format!("{line} {split}"), "decode"), joined);
    }
}

#[test]
fn the_join_agrees_with_the_theorem() {
    let mut by_theorem = records("min --all 11 19 23 31 43 47 59 67 71 79 83");
    for record in &mut by_theorem {
        assert_eq!(record["method"].take(), "theorem");
    }
    let joined = by_method("min --all 11 19 23 31 43 47 59 67 71 79 83", "join");
    assert_eq!(joined, by_theorem);
}

const JOBS: [&str; 7] = [
    "min 3..61 73 --all --method join",
    "min 5 13 61 101 --all --method decode",
    "min 41 --at-least 18 --all",
    "degrees 3..61 73",
    "degrees 241 337 65521 --order 24",
    "halfsum 73 3 -1 9 --method join",
    "halfsum 65521 1 3 --length 36 --method join",
];

#[test]
fn every_kernel_and_thread_count_writes_the_same() {
    for job in JOBS {
        let line = format!("{job} --time none");
        let expected = run(&line).ok();
        for (kernel, threads) in Vec::from_iter(Kernel::available())
            .into_iter()
            .cycle()
            .zip([3, 1, 4])
        {
            let mut command = command(&format!("{line} --threads {threads}"));
            let found = finish(command.env("SQRTPOLY_SIMD", kernel.to_string())).ok();
            assert_eq!(found, expected, "{job}: {kernel}, {threads} threads");
        }
    }
}

#[test]
fn kernels_agree_where_buckets_fill_whole_vectors() {
    for job in ["min 113 --all", "degrees 83 109", "min 197"] {
        let with = |kernel: Kernel| {
            let mut command = command(&format!("{job} --time none --threads 4096"));
            finish(command.env("SQRTPOLY_SIMD", kernel.to_string())).ok()
        };
        let outputs: Vec<_> = Kernel::available().map(with).collect();
        assert!(outputs.iter().all(|output| *output == outputs[0]), "{job}");
    }
}

#[test]
fn every_split_writes_the_same() {
    for job in JOBS {
        let expected = run(&format!("{job} --time none")).ok();
        for split in 0..=3 {
            let line = format!("{job} --time none --split {split}");
            assert_eq!(run(&line).ok(), expected, "{line}");
        }
    }
}

/// The cap that the refusal of a tiny one names.
pub fn least_memory(line: &str) -> String {
    let refusal = run(&format!("{line} --memory 1"));
    refusal.fails(3, "raise --memory");
    let (_, rest) = refusal.err.split_once(" needs ").unwrap();
    rest.split(' ').next().unwrap().into()
}

#[test]
fn the_memory_that_a_refusal_names_is_enough() {
    for job in [
        "min 73 --all",
        "min 197",
        "degrees 73",
        "degrees 71",
        "degrees 65729 --ts",
        "degrees 41 --method tree",
        "halfsum 1009 3",
    ] {
        let line = format!("{job} --time none");
        let capped = format!("{line} --memory {}", least_memory(&line));
        assert_eq!(run(&capped).ok(), run(&line).ok(), "{capped}");
    }
}
