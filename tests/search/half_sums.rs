//! `halfsum` against a plain count.

use crate::oracle::*;
use crate::support::*;

fn count(arguments: &str) -> sqrtpoly::BigUint {
    number(&record(&format!("halfsum {arguments}"))["count"])
}

#[test]
fn the_case_that_the_paper_leaves_open_is_counted() {
    for arguments in [
        "37 3",
        "37 -33",
        "37 3,39 3",
        "37 3 --length 18 --method join",
    ] {
        assert_eq!(count(arguments), big(7168), "{arguments}");
    }
}

#[test]
fn any_exponents_and_lengths_agree_with_a_plain_count() {
    let (mut rng, mut methods) = (fastrand::Rng::with_seed(37), Vec::new());
    for p in primes("3..73 181 241 257 337 1009 65521 65537 2^31-1 2^61-1 2^64+81 2^127-1") {
        for length in (1..=24).filter(|&d| p.r() % d == big(0)) {
            for size in 1..=3 {
                // Multiples of a divisor of the length share a factor with it.
                let factor = rng.choice([1, 1, 3, 5, length as i64 | 1]).unwrap();
                let mut odd = || rng.choice([1, factor]).unwrap() * (2 * rng.i64(-40..40) + 1);
                let exponents: Vec<_> = (0..size).map(|_| odd()).collect();
                let expected = big(vanishing(&p, length, &exponents)[size]);
                let listed: String = exponents.iter().map(|k| format!(" {k}")).collect();
                let method = rng.choice(["auto", "join"]).unwrap();
                let line = format!("halfsum {p}{listed} --length {length} --method {method}");
                let record = record(&line);
                assert_eq!(number(&record["count"]), expected, "{line}");
                methods.push(record["method"].clone());
            }
        }
    }
    assert!(methods.contains(&"join".into()) && methods.contains(&"theorem".into()));
}

#[test]
fn the_leading_sums_count_the_polynomials_below_a_degree() {
    for (p, counts) in known_degrees().range(41..=97) {
        let mut exponents = String::new();
        for depth in 1..=5 {
            exponents += &format!(" {}", 2 * depth + 1);
            let below = counts.range(..big(p / 2 - depth)).map(|row| row.1);
            assert_eq!(
                count(&format!("{p}{exponents}")),
                below.sum(),
                "{p}{exponents}"
            );
        }
    }
}

#[test]
fn sums_too_long_for_the_join_agree_with_a_dynamic_program() {
    for (p, generator, k) in [(1009, 11, 1), (1009, 11, 3), (1009, 11, 63), (331, 3, 15)] {
        let mut ways = vec![big(0); p];
        ways[0] = big(1);
        let step = (0..k).fold(1, |power, _| power * generator % p);
        for term in std::iter::successors(Some(1), |term| Some(term * step % p)).take(p / 2) {
            let sum = |x: usize| &ways[(x + term) % p] + &ways[(x + p - term) % p];
            ways = (0..p).map(sum).collect();
        }
        assert_eq!(count(&format!("{p} {k}")), ways[0], "p = {p}, k = {k}");
    }
}
