//! Shards and `merge`.

use std::fs;

use serde_json::json;
use sqrtpoly::Kernel;

use crate::agreement::least_memory;
use crate::state::*;
use crate::support::*;

fn merge_line(job: &str, directories: &str) -> String {
    let all = if job.contains("--all") { "--all" } else { "" };
    format!("merge {directories} {all}")
}

#[test]
fn shards_from_unlike_machines_add_up_to_the_whole() {
    for job in JOBS {
        let (root, line) = (scratch(), format!("{job} --time none"));
        run_shard(&root, &format!("{job} --threads 1"), "a", "3/3");
        run_shard(&root, &format!("{job} --threads 4"), "b", "1/3");
        let small = format!(
            "--memory {} --state b --shard 2/3 --quiet",
            least_memory(&line)
        );
        let mut scalar = command(&format!("{} {small}", line.replace("--all", "")));
        finish(
            scalar
                .current_dir(&root)
                .env("SQRTPOLY_SIMD", Kernel::Scalar.to_string()),
        )
        .ok();
        let expected = run(&line).ok();
        assert_eq!(
            run_in(&root, &merge_line(job, "a b")).ok(),
            expected,
            "{job}"
        );

        run_shard(&root, job, "again", "2/3");
        let repeated = run_in(&root, &merge_line(job, "b again a b")).ok();
        assert_eq!(repeated, expected, "{job}");
    }
}

#[test]
fn no_part_of_the_shards_gives_a_result() {
    for job in JOBS {
        let root = scratch();
        run_shard(&root, job, "a", "1/3");
        run_shard(&root, job, "b", "2/3");
        run_shard(&root, job, "c", "3/3");
        for (directories, cause) in [
            ("a b a", "shard 3/3 is missing"),
            ("c a", "shard 2/3 is missing"),
            ("b c", "shard 1/3 is missing"),
            ("b", "shards 1/3, 3/3 are missing"),
        ] {
            run_in(&root, &format!("merge {directories}")).fails(4, cause);
        }
        edit(&only_file(root.path().join("c")), |body| {
            body["done"] = json!([])
        });
        run_in(&root, "merge a b c").fails(4, "shard 3/3 is unfinished");
    }
}

#[test]
fn a_finished_shard_stands_for_its_unfinished_copy() {
    let (root, job) = (scratch(), "degrees 97");
    for (state, shard) in [("a", "1/2"), ("b", "2/2"), ("stale", "2/2")] {
        run_shard(&root, job, state, shard);
    }
    edit(&only_file(root.path().join("stale")), |body| {
        let start = body["done"][0][0].as_u64().unwrap();
        body["done"] = json!([[start, start + 1]]);
    });
    for order in ["stale a b", "a b stale"] {
        assert_eq!(run_in(&root, &format!("merge {order}")).ok(), run(job).ok());
    }
}

#[test]
fn a_list_is_merged_prime_by_prime() {
    for job in [
        "min 3..101 --all",
        "degrees 3..61",
        "degrees 3..113 --ts",
        "min 89 97 --at-least 34",
    ] {
        let root = scratch();
        run_shard(&root, job, "s", "1/2");
        run_shard(&root, job, "s", "2/2");
        for format in ["--format text", "--format json"] {
            let merged = run_in(&root, &merge_line(job, &format!("s {format}"))).ok();
            assert_eq!(merged, run(&format!("{job} {format}")).ok(), "{job}");
        }
    }
}

#[test]
fn a_prime_that_no_shard_reached_is_missed() {
    let root = scratch();
    for shard in ["1/2", "2/2"] {
        let result = run_in(
            &root,
            &format!("degrees 41 233 61 --state s --shard {shard}"),
        );
        assert_eq!(result.status, 3);
    }
    let merged = run_in(&root, "merge s");
    assert_eq!((merged.status, merged.out), (4, run("degrees 41 61").ok()));
    assert!(
        merged
            .err
            .contains("degrees 233 has no result yet: shards 1/2, 2/2 are unfinished")
    );
}

#[test]
fn a_refused_command_does_not_spoil_the_next() {
    let root = scratch();
    run_in(&root, "degrees 233 --state s --shard 1/7").fails(3, "--time none");
    run_shard(&root, "degrees 97", "s", "1/2");
    run_shard(&root, "degrees 97", "s", "2/2");
    assert_eq!(run_in(&root, "merge s").ok(), run("degrees 97").ok());
}

#[test]
fn there_may_be_more_shards_than_units() {
    for job in [
        "min 5",
        "min 43",
        "degrees 41 --method tree",
        "halfsum 41 3",
    ] {
        let root = scratch();
        (1..=7).for_each(|i| run_shard(&root, job, "s", &format!("{i}/7")));
        assert_eq!(run_in(&root, "merge s").ok(), run(job).ok());
    }
}

#[test]
fn many_missing_shards_are_named_briefly() {
    let root = scratch();
    run_shard(&root, "degrees 97", "s", "2/1000000");
    run_in(&root, "merge s").fails(
        4,
        "shards 1/1000000, 3/1000000 to 1000000/1000000 are missing",
    );
}

#[test]
fn shards_of_another_job_are_refused() {
    for (job, other, shard) in [
        ("degrees 97", "min 97", "2/2"),
        ("degrees 97", "degrees 97 --ts", "2/2"),
        ("degrees 97", "degrees 97 --split 1", "2/2"),
        ("degrees 97", "degrees 97", "3/3"),
        ("degrees 97", "degrees 89", "2/2"),
        ("degrees 61 --order 6", "degrees 61 --order 10", "2/2"),
        ("degrees 61 --order 6", "degrees 61 --ts", "2/2"),
        ("min 101 --method join", "min 101 --method decode", "2/2"),
        ("min 113 --at-least 42", "min 113 --at-least 43", "2/2"),
        ("halfsum 1009 3", "halfsum 1009 7", "2/2"),
        ("halfsum 1009 3", "halfsum 1009 3 --length 252", "2/2"),
    ] {
        let root = scratch();
        run_shard(&root, job, "a", "1/2");
        run_shard(&root, other, "b", shard);
        for line in ["merge a b", "merge b a"] {
            let result = run_in(&root, line);
            assert_eq!(
                (result.status, result.out.as_str()),
                (4, ""),
                "{job}; {other}"
            );
            assert!(result.err.contains("another job"), "{}", result.err);
        }
    }
}

#[test]
fn shards_that_disagree_are_refused() {
    let (root, job) = (scratch(), "degrees 97 --split 1");
    for (state, shard) in [
        ("a", "1/2"),
        ("b", "2/2"),
        ("result", "2/2"),
        ("plan", "2/2"),
    ] {
        run_shard(&root, job, state, shard);
    }
    edit(&only_file(root.path().join("result")), |body| {
        body["tally"]["counts"][2] = json!("1")
    });
    run_in(&root, "merge a b result").fails(4, "one shard with two results");
    edit(&only_file(root.path().join("plan")), |body| {
        body["plan"]["slices"] = json!(2 * body["plan"]["slices"].as_u64().unwrap());
        body["done"] = json!([]);
        body["units"] = json!(2 * body["units"].as_u64().unwrap());
    });
    run_in(&root, "merge a plan").fails(4, "different plans");
}

#[test]
fn merge_wants_directories_with_shards() {
    let root = scratch();
    run_in(&root, "merge .").fails(4, "there are no shards in .");
    run_shard(&root, "min 41", "s", "1/1");
    run_in(&root, "merge s absent").fails(4, "absent");
    // What a killed save, or a copy from macOS, leaves beside the state.
    for name in ["._min.state", "min.tmp"] {
        fs::write(root.path().join("s").join(name), "junk").unwrap();
    }
    assert_eq!(run_in(&root, "merge s").ok(), run("min 41").ok());
}

#[test]
fn merge_gives_the_best_bound_of_a_bounded_run() {
    let root = scratch();
    for bound in [80, 84, 82] {
        run_in(&root, &format!("min 233 --at-least {bound} --state s")).ok();
    }
    assert_eq!(
        run_in(&root, "merge s").ok(),
        run("min 233 --at-least 84").ok()
    );
}
