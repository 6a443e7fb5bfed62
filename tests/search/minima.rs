//! `min` where it proves its answer.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use sqrtpoly::{BigUint, Family, Polynomial, SignVector};

use crate::oracle::*;
use crate::support::*;

/// Checks the polynomial of a record at every square, and its degree and signs.
pub fn check_witness(record: &Value) {
    let p = prime(number(&record["p"]));
    let f = Polynomial::parse(&p, &record.to_string()).unwrap();
    assert_eq!(f.degree(), Some(number(&record["degree"])));
    let squares = (1..=small(p.r()).min(2000)).map(|y| BigUint::from(y * y) % p.value());
    squares.for_each(|a| assert!(is_right_at(&f, &a), "{record} at {a}"));
    assert_eq!(Family::whole(&p).polynomial(&signs(record)).unwrap(), f);
}

fn signs(record: &Value) -> SignVector {
    record["signs"].as_str().unwrap().parse().unwrap()
}

#[test]
fn every_reference_minimum_comes_out_with_all_its_orbits() {
    for p in known_degrees().into_keys() {
        let ((degree, count), mut seen) = (known_minimum(p), BTreeSet::new());
        let all = records(&format!("min {p} --all --time none"));
        for record in &all {
            let fields = ["degree", "lower_bound", "count"].map(|name| number(&record[name]));
            assert_eq!(fields, [&degree, &degree, &count].map(Clone::clone), "{p}");
            assert_eq!(record["status"], "proved");
            assert_eq!(record["orbits"], all.len());
            assert_eq!(
                record["alternating_order"],
                signs(record).alternating_order()
            );
            check_witness(record);
            seen.extend(signs(record).orbit());
        }
        assert_eq!(BigUint::from(seen.len()), count, "p = {p}");
        if p < 100 {
            assert_eq!(record(&format!("min {p}")), all[0]);
        }
    }
}

#[test]
fn the_least_primes_are_each_right() {
    let found = records("min 3 5 7 13 17").into_iter();
    let found: Vec<_> = found
        .map(|record| json!([record["degree"], record["count"], record["orbits"]]))
        .collect();
    let expected = json!([
        ["0", "2", 1],
        ["1", "4", 1],
        ["2", "8", 2],
        ["5", "64", 6],
        ["6", "16", 1]
    ]);
    assert_eq!(json!(found), expected);
}

#[test]
fn a_prime_3_mod_4_of_any_size_has_its_monomial() {
    for p in primes("11 251 65519 2^31-1 2^61-1 2^64+51 2^127-1 2^521-1 2^4253-1") {
        let (record, degree) = (record(&format!("min {p}")), (p.value() + 1u8) / 4u8);
        assert_eq!(record["terms"], json!([[degree.to_string(), "1"]]));
        assert_eq!(number(&record["lower_bound"]), degree);
        let fields = ["status", "count", "method"].map(|name| &record[name]);
        assert_eq!(fields, ["proved", "2", "theorem"]);
        assert_eq!(record["signs"].is_null(), p.value().bits() > 17);
    }
}

#[test]
fn the_decoder_settles_primes_past_the_join() {
    for record in records("min 149 157 173 181 197 229 269 317 --time none") {
        let p = number(&record["p"]);
        assert_eq!(number(&record["degree"]), (p * 3u8 + 1u8) / 8u8);
        let fields = ["status", "count", "method"].map(|name| &record[name]);
        assert_eq!(fields, ["proved", "4", "decode"]);
        check_witness(&record);
    }
}

#[test]
fn a_list_is_answered_in_the_order_written() {
    let found = records("min 2^5-1,0x11 1..8 2**3+3");
    let found: Vec<_> = found.iter().map(|record| &record["p"]).collect();
    assert_eq!(found, ["31", "17", "3", "5", "7", "11"]);
}
