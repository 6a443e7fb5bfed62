//! `degrees` against the reference tables, brute force and the closed count.

use sqrtpoly::{BigUint, Family};

use crate::oracle::*;
use crate::support::*;

#[test]
fn every_reference_distribution_comes_out() {
    for (p, known) in known_degrees() {
        let record = record(&format!("degrees {p} --time none"));
        let (counts, all) = (counts_of(&record), big(1) << (p / 2));
        assert_eq!(counts, known, "p = {p}");
        assert_eq!(counts.values().sum::<BigUint>(), all);
        assert_eq!(number(&record["total"]), all);
        if p % 3 == 2 {
            let below_top: BigUint = counts.range(..big(p / 2 - 1)).map(|row| row.1).sum();
            let closed = match p % 8 {
                1 | 7 => all + (p - 1),
                _ => all - (p - 1),
            };
            assert_eq!(below_top * p, closed, "p = {p}");
        }
    }
}

#[test]
fn every_reference_family_comes_out() {
    for ((p, order), known) in known_families() {
        let found = record(&format!("degrees {p} --order {order}"));
        assert_eq!(counts_of(&found), known, "p = {p}, order {order}");
        assert_eq!(number(&found["total"]), known.values().sum());
        if order.is_power_of_two() {
            assert_eq!(record(&format!("degrees {p} --ts")), found);
        }
    }
}

#[test]
fn small_primes_agree_with_every_polynomial_written_out() {
    for p in primes("3..29") {
        let (family, mut all) = (Family::whole(&p), Counts::new());
        let mut by_order = std::collections::BTreeMap::<_, Counts>::new();
        for signs in every_vector(small(p.r())) {
            let degree = family.polynomial(&signs).unwrap().degree().unwrap();
            let own = by_order.entry(signs.alternating_order()).or_default();
            *own.entry(degree.clone()).or_default() += 1u8;
            *all.entry(degree).or_default() += 1u8;
        }
        assert_eq!(counts_of(&record(&format!("degrees {p}"))), all);
        for (order, counts) in by_order {
            let line = format!("degrees {p} --order {order}");
            assert_eq!(counts_of(&record(&line)), counts, "{line}");
            assert_eq!(exact_order(&p, order), counts, "the oracle for {line}");
        }
    }
}

#[test]
fn the_families_of_a_prime_add_up_to_its_distribution() {
    for (p, known) in known_degrees().range(31..=109) {
        let (r, mut sum) = (p / 2, Counts::new());
        for order in (1..=r).filter(|d| r % d == 0 && r / d % 2 == 1) {
            for (degree, count) in counts_of(&record(&format!("degrees {p} --order {order}"))) {
                *sum.entry(degree).or_default() += count;
            }
        }
        assert_eq!(sum, *known, "p = {p}");
    }
}

/// The first `count` primes from `start` on that have a family of `order` signs.
fn primes_with_order(start: BigUint, order: usize, count: usize) -> Vec<sqrtpoly::Prime> {
    let first = &start / (4 * order) * (4 * order) + (2 * order + 1);
    std::iter::successors(Some(first), |p| Some(p + 4 * order))
        .filter(|p| *p >= start)
        .filter_map(|p| sqrtpoly::Prime::new(p).ok())
        .take(count)
        .collect()
}

#[test]
fn families_are_right_on_both_sides_of_each_lane_width() {
    let starts = [7u32, 8, 15, 16, 17, 26, 31, 32, 63, 64, 255].map(|bits| big(1) << bits);
    for start in starts {
        // Few vectors of a prime past 2^17 would be deep by chance, so fewer signs do.
        let orders: &[usize] = match start.bits() {
            ..=18 => &[1, 2, 9, 16, 21, 24, 27, 30],
            _ => &[1, 3, 8, 15, 18],
        };
        for &order in orders {
            let below = &start - (&start >> 2u8).min(big(3000));
            let sides = [below, start.clone()].map(|from| primes_with_order(from, order, 1));
            for p in sides.concat() {
                let line = format!("degrees {p} --order {order}");
                assert_eq!(counts_of(&record(&line)), exact_order(&p, order), "{line}");
            }
        }
    }
}

#[test]
fn the_lowest_tonelli_shanks_polynomial_has_the_lowest_degree_that_is_counted() {
    for p in primes("5 17 97 193 353 449 577 65089 65729 2^255-19") {
        let counts = counts_of(&record(&format!("degrees {p} --ts")));
        assert_eq!(counts, exact_order(&p, 1 << (p.s() - 1)), "p = {p}");
        let lowest = record(&format!("ts {p} --lowest"));
        assert_eq!(Some(&number(&lowest["degree"])), counts.keys().next());
    }
}

#[test]
fn expected_numbers_are_exact() {
    for (line, expected) in [
        ("degrees 101", "1114752383012499"),
        ("degrees 109", "17849128798385819"),
        ("degrees 113", "71419916214583441"),
        ("degrees 353 --ts", "65350"),
    ] {
        let record = record(line);
        let top = record["rows"].as_array().unwrap().last().unwrap();
        assert_eq!(top["expected"], expected, "{line}");
    }
    let absent = serde_json::json!([{"degree": "37", "count": "0", "expected": "35"}]);
    assert_eq!(record("degrees 89")["absent"], absent);
}
