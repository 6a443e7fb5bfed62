//! A run goes on from its state, whatever wrote it.

use std::fs;

use serde_json::json;
use sqrtpoly::Kernel;

use crate::agreement::least_memory;
use crate::oracle::*;
use crate::state::*;
use crate::support::*;

#[test]
fn a_run_resumes_with_other_threads_memory_and_kernel() {
    for job in JOBS {
        let line = format!("{job} --time none");
        let (expected, memory) = (run(&line).ok(), least_memory(&line));
        let others = [
            "--threads 1".into(),
            format!("--memory {memory}"),
            "--threads 5".into(),
        ];
        let kernels: Vec<_> = Kernel::available().collect();
        for (i, (options, kernel)) in others.iter().zip(kernels.iter().cycle()).enumerate() {
            let root = interrupted(job, &format!("{}/3", i + 1));
            let path = only_file(root.path().join("s"));
            let units = read(&path)["units"].as_u64().unwrap();
            assert!(units_done(&path) < units || i == 2, "{job}");
            let mut command = command(&format!("{line} --state s {options}"));
            command
                .current_dir(&root)
                .env("SQRTPOLY_SIMD", kernel.to_string());
            assert_eq!(finish(&mut command).ok(), expected, "{job} {options}");
            assert_eq!(units_done(&path), units);
            assert_eq!(finish(&mut command).ok(), expected, "{job}, finished");
        }
    }
}

#[test]
fn saved_units_are_not_done_again() {
    let job = "halfsum 73 1 3 --method join --split 1";
    let (root, count) = (interrupted(job, "1/2"), number(&record(job)["count"]));
    edit(&only_file(root.path().join("s")), |body| {
        let counter = &mut body["tally"]["counts"][2];
        *counter = json!((number(counter) + 1000u32).to_string());
    });
    let resumed = run_in(&root, &format!("{job} --state s --format json")).json();
    assert_eq!(number(&resumed[0]["count"]), count + 1000u32);
}

#[test]
fn a_finished_run_needs_no_budget() {
    let root = scratch();
    for job in ["min 97", "degrees 97", "ts 193 --lowest"] {
        let expected = run_in(&root, &format!("{job} --state s")).ok();
        assert_eq!(
            run_in(&root, &format!("{job} --state s --time 0s")).ok(),
            expected
        );
    }
}

#[test]
fn a_list_resumes_prime_by_prime() {
    for job in ["min 3..101", "degrees 3..73"] {
        let root = interrupted(job, "1/2");
        let last = files(root.path().join("s")).pop().unwrap();
        fs::remove_file(last).unwrap();
        assert_eq!(
            run_in(&root, &format!("{job} --state s")).ok(),
            run(job).ok()
        );
    }
}

#[test]
fn a_half_done_proof_is_no_proof() {
    for job in ["min 97", "min 197"] {
        let root = interrupted(job, "1/2");
        let found = run_in(&root, &format!("{job} --state s --time 0s --format json")).json();
        assert_eq!(found[0]["status"], "bounded");
        run_in(&root, "merge s").fails(4, "shard 1/1 is unfinished");
    }
}

#[test]
fn jobs_share_a_directory_without_mixing() {
    let root = interrupted("degrees 97", "1/2");
    for job in [
        "min 97",
        "degrees 97 --ts",
        "degrees 97 --split 1",
        "degrees 89",
        "degrees 97",
    ] {
        assert_eq!(
            run_in(&root, &format!("{job} --state s")).ok(),
            run(job).ok()
        );
    }
    assert_eq!(files(root.path().join("s")).len(), 5);
}

/// The samples are half done, so they also fix which work each numbered unit stands for. They must
/// never be made again: a change that fails here would give wrong counts from people's saved runs.
#[test]
fn the_samples_of_format_1_still_resume() {
    let samples = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/state-1");
    let root = scratch();
    for path in files(samples) {
        fs::copy(&path, root.path().join(path.file_name().unwrap())).unwrap();
    }
    let jobs = [
        "degrees 97",
        "degrees 83",
        "degrees 65729 --ts",
        "degrees 41 --method tree",
        "halfsum 73 1 3 9 --method join",
        "halfsum 1009 3",
        "min 43",
        "min 97 --all",
        "min 113 --all",
        "min 197",
        "min 41 --at-least 18 --all",
    ];
    for job in jobs {
        let resumed = run_in(&root, &format!("{job} --time none --state .")).ok();
        assert_eq!(resumed, run(&format!("{job} --time none")).ok(), "{job}");
    }
    let finished = files(&root);
    assert_eq!(
        (files(samples).len(), finished.len()),
        (jobs.len(), jobs.len())
    );
    for path in finished {
        assert_eq!(read(&path)["units"], units_done(&path));
    }
}
