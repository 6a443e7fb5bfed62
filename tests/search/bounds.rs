//! `min` where it may give only bounds: none passes the truth, and none is called proved.

use serde_json::{Value, json};

use crate::minima::check_witness;
use crate::oracle::*;
use crate::support::*;

fn assert_bounded(record: &Value) {
    let fields = ["status", "count", "orbits"].map(|name| &record[name]);
    assert_eq!(json!(fields), json!(["bounded", null, null]));
    assert!(number(&record["lower_bound"]) <= number(&record["degree"]));
}

/// Either status is right, if what it claims is true.
fn assert_true_of(p: u64, record: &Value) {
    let (least, count) = known_minimum(p);
    let (lower, degree) = (number(&record["lower_bound"]), number(&record["degree"]));
    assert!(lower <= least && least <= degree, "{record}");
    if record["status"] == "proved" {
        assert_eq!((lower, number(&record["count"])), (degree, count));
    } else {
        assert_bounded(record);
    }
    check_witness(record);
}

#[test]
fn no_budget_gives_a_false_claim() {
    for time in ["0s", "2ms", "20ms"] {
        for p in known_degrees().into_keys() {
            assert_true_of(p, &record(&format!("min {p} --time {time}")));
        }
    }
}

#[test]
fn decoding_alone_gives_no_false_claim() {
    for p in [17, 41, 73, 89, 97, 113, 137] {
        assert_true_of(p, &record(&format!("min {p} --method decode --time 0.2s")));
    }
}

#[test]
fn a_bound_is_proved_if_it_is_true_and_else_the_minimum_is() {
    for p in known_degrees().into_keys().filter(|p| p % 4 == 1) {
        let least = small(&known_minimum(p).0) as u64;
        let reach = if p <= 61 { least + 1 } else { 3 * p / 8 + 2 };
        for bound in (2..=reach.min(p / 2 - 1)).filter(|&b| b < 4 || b >= p / 3) {
            let record = record(&format!("min {p} --at-least {bound} --time none"));
            assert_true_of(p, &record);
            assert_eq!(record["status"] == "proved", bound > least, "{record}");
            assert!(number(&record["lower_bound"]) >= big(bound.min(least)));
        }
    }
}

#[test]
fn a_prime_past_every_proof_gets_bounds_and_a_witness() {
    for record in records("min 233 257 1009 65521 --time 0.2s") {
        assert_bounded(&record);
        assert!(number(&record["lower_bound"]) * 3u8 + 1u8 >= number(&record["p"]));
        if record["p"] != "65521" {
            check_witness(&record);
        }
    }
    let large = record("min 2^255-19 --time 0.1s");
    assert_bounded(&large);
    let verdict = run_with(&["check", "2^255-19"], large.to_string()).ok();
    assert!(verdict.contains(": computes square roots"));
}

#[test]
fn a_witness_past_the_limit_on_terms_is_left_out() {
    let record = record("min 2^224-2^96+1 --time 0.1s");
    assert_bounded(&record);
    assert_eq!(
        json!([record["terms"], record["signs"]]),
        json!([null, null])
    );
    assert!(
        run("min 2^224-2^96+1 --time 0s")
            .ok()
            .contains("2^95 terms")
    );
}

#[test]
fn the_text_tells_proved_from_found_and_expected() {
    let apart = run("min 233 --time 0s").ok();
    for part in [
        "bounded: the least degree is from",
        "a lower degree may exist",
        "expected only",
    ] {
        assert!(apart.contains(part), "{apart}");
    }
    let met = run("min 61 --at-least 23").ok();
    assert!(met.contains("the least degree is 23, but the count is unknown"));
}
