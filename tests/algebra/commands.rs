//! The commands as a user runs them: answers, errors and exit statuses.

use std::io::Read;
use std::process::{Child, Command, Stdio};

use serde_json::json;

use crate::support::*;

#[test]
fn the_sixteen_polynomials_for_41_are_those_of_the_paper() {
    // From ++++ on. The other eight are their negatives.
    let first_half = [
        [26, 10, 11, 36],
        [4, 17, 33, 29],
        [10, 26, 36, 11],
        [29, 33, 17, 4],
        [33, 29, 4, 17],
        [11, 36, 26, 10],
        [17, 4, 29, 33],
        [36, 11, 10, 26],
    ];
    let expected = first_half
        .into_iter()
        .chain(first_half.into_iter().rev().map(|row| row.map(|c| 41 - c)));
    let records = run("ts 41 --all --format json").json();
    assert_eq!(records.len(), 16);
    for (record, coefficients) in records.iter().zip(expected) {
        let terms: Vec<_> = [18, 13, 8, 3]
            .iter()
            .zip(coefficients)
            .map(|(e, c)| [e.to_string(), c.to_string()])
            .collect();
        assert_eq!(
            (&record["terms"], &record["root"]),
            (&json!(terms), &json!("27"))
        );
    }
    assert_eq!(records[1]["signs"], "+++-");
}

#[test]
fn values_may_begin_with_a_minus_sign() {
    for (line, signs) in [
        ("ts 13 --signs -- --format json", "--"),
        ("ts --signs --+- 41 --format json", "--+-"),
        ("--format json ts 7 --signs -", "-"),
        (
            "poly 7 --signs -1,1,-1 --quiet --threads 1 --format json",
            "-+-",
        ),
        ("check 7 -x^2 --format json", "-+-"),
        ("check --format json 7 -- -x^2", "-+-"),
    ] {
        assert_eq!(run(line).json()[0]["signs"], signs, "{line}");
    }
}

#[test]
fn check_says_no_with_a_counterexample() {
    let result = run("check 41 2x^18+29x^13+37x^8+35x^3 --format json");
    assert_eq!(
        (result.status, &result.json()[0]["counterexample"]),
        (1, &json!("1"))
    );
    let zero = run("check 41 0 --format json").json();
    assert_eq!(
        zero,
        [json!({"p": "41", "valid": false, "degree": null, "terms": [], "counterexample": "1"})]
    );
    assert_eq!(run("check 11 x^2;x^3").status, 1);
}

#[test]
fn check_draws_the_tree() {
    let polynomial = run("poly 89 --signs +++++-+-+++--+-++--+-+-+---++--+-+-+-+--++++").ok();
    let drawn = run_with(&["check", "89", "--tree"], &*polynomial).ok();
    let marked: Vec<_> = drawn
        .lines()
        .filter(|line| line.contains("degree drops from"))
        .collect();
    assert!(
        marked[0].starts_with("S_0^2, x^44 = 1") && marked[1].starts_with("├─ S_0^1, x^22 = 1"),
        "{drawn}"
    );
    let record = &run_with(&["check", "89", "--tree", "--format", "json"], polynomial).json()[0];
    assert_eq!(record["drops_before_last_gluing"], true);
    assert_eq!(record["tree"]["children"][0]["drops"], true);
    assert_eq!(
        record["tree"]["children"][0]["children"][1]["terms"][0],
        json!(["10", "59"])
    );
}

#[test]
fn an_early_drop_is_null_only_past_the_limits_of_the_tree() {
    for (p, expected) in [
        ("41", json!(false)),
        ("2^255-19", json!(false)),
        ("786433", json!(null)),
    ] {
        let polynomial = run(&format!("ts {p}")).ok();
        let records = run_with(&["check", p, "--format", "json"], polynomial).json();
        assert_eq!(
            records[0].get("drops_before_last_gluing"),
            Some(&expected),
            "{p}"
        );
    }
}

#[test]
fn eval_is_true_at_zero_and_at_a_non_residue() {
    // Modulo x^5 − 1 this is x^3, which has other values at the non-residues.
    let answers = run("eval 11 x^8 5 2 -1 0 --format csv").ok();
    let expected = "11,5,4,true,true\n11,2,3,false,false\n11,10,1,false,false\n11,0,0,true,true\n";
    assert!(answers.ends_with(expected), "{answers}");
    assert_eq!(run("eval 7 x^6 0 --format json").json()[0]["value"], "0");
    assert!(run("eval 7 x+1 0 3").ok().contains("no: a is not a square"));
    run("eval 7 1/x 0").fails(2, "no value at 0");
}

#[test]
fn predict_says_what_it_left_out() {
    let records = run("predict 113,2^255-19 2^521-1 --format json").json();
    assert_eq!(
        (&records[0]["lower_bound"], &records[0]["upper_bound"]),
        (&json!("38"), &json!("53"))
    );
    assert_eq!(records[1]["families"].as_array().unwrap().len(), 8);
    assert!(records[1]["left_out"].is_null());
    assert!(records[2]["left_out"].is_string());
}

#[test]
fn errors_take_one_line_and_the_right_status() {
    for (line, status, cause) in [
        ("", 2, "no command"),
        ("tss 41", 2, "'ts'"),
        ("ts", 2, "<P>"),
        ("ts 41 --format xml", 2, "json"),
        ("ts 41 --threads -1", 2, "from 1 to"),
        ("ts -7", 2, "negative"),
        ("ts 41 --signs ++", 2, "2 given, 4 needed"),
        ("ts 41 --all --signs ++++", 2, "cannot be used"),
        ("poly 41", 2, "--signs"),
        ("poly 41 --order 5 --signs +", 2, "4, 20"),
        ("predict 5 7 9", 2, "9 is not prime"),
        ("check 11", 2, "no polynomial"),
        ("check 11 [0,0,0,1]", 2, "--coefficients"),
        ("check 11 LICENSE-MIT", 2, "is a file"),
        ("eval 11 x 1.5", 2, "whole number"),
        ("ts 2^224-2^96+1", 3, "2^95 terms; the limit is 2^23"),
        ("ts 257 --all", 3, "2^128 polynomials"),
        ("check 998244353 x --tree", 3, "leaves"),
        ("check 11 --file no-such-file", 4, "no-such-file"),
    ] {
        run(line).fails(status, cause);
    }
    run_with(&["predict", "5", ""], "").fails(2, "empty");
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let script = run("completions bash").ok();
    for command in ["ts", "poly", "check", "eval", "predict", "completions"] {
        assert!(
            run(&format!("{command} --help"))
                .ok()
                .contains(&format!("  sqrtpoly {command} "))
        );
        assert!(script.contains(&format!("sqrtpoly,{command})")));
    }
}

/// A process that has begun to write far more than a pipe holds.
fn busy_writer() -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sqrtpoly"));
    let mut child = command
        .args(["ts", "97", "--all"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut child = busy_writer();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[cfg(unix)]
#[test]
fn an_interrupt_gives_status_130() {
    let mut child = busy_writer();
    assert!(
        Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
    assert_eq!(child.wait().unwrap().code(), Some(130));
}
