//! The published results: every witness is evaluated, every distribution adds up, and the cheap rows
//! are computed again.

use std::collections::{BTreeMap, BTreeSet};

use sqrtpoly::{BigUint, Family, Options, Polynomial, Prime, SignVector, Status};

type Row = BTreeMap<&'static str, &'static str>;

fn table(text: &'static str) -> Vec<Row> {
    let mut lines = text.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let header = lines.next().unwrap();
    let rows = lines.inspect(|cells| assert_eq!(cells.len(), header.len()));
    rows.map(|cells| header.iter().copied().zip(cells).collect())
        .collect()
}

fn minima() -> Vec<Row> {
    table(include_str!("../results/minima.csv"))
}

fn number(row: &Row, field: &str) -> u64 {
    row[field].parse().unwrap()
}

fn by_prime(text: &'static str) -> BTreeMap<u64, Vec<Row>> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for row in table(text) {
        groups.entry(number(&row, "p")).or_default().push(row);
    }
    groups
}

fn odd_primes(last: u64) -> impl Iterator<Item = u64> {
    (3..=last).filter(|&n| (2..n).all(|d| n % d != 0))
}

fn prime(p: u64) -> Prime {
    Prime::try_from(p).unwrap()
}

/// The value at `x` of a sum of terms like `3*x^2`, with none of the library's code.
fn evaluate(coefficients: &[u64], x: u64, p: u64) -> u64 {
    coefficients
        .iter()
        .rev()
        .fold(0, |value, c| (value * x + c) % p)
}

fn coefficients(text: &str) -> Vec<u64> {
    let mut all = Vec::new();
    for term in text.split(" + ") {
        let (c, exponent) = match term.split_once('x') {
            None => (term, 0),
            Some((c, "")) => (c, 1),
            Some((c, power)) => (c, power.strip_prefix('^').unwrap().parse().unwrap()),
        };
        all.resize(all.len().max(exponent + 1), 0);
        all[exponent] = if c.is_empty() {
            1
        } else {
            c.trim_end_matches('*').parse().unwrap()
        };
    }
    all
}

fn polynomial(p: u64, row: &Row) -> Polynomial {
    let signs: SignVector = row["signs"].parse().unwrap();
    Family::whole(&prime(p)).polynomial(&signs).unwrap()
}

#[test]
fn every_witness_computes_square_roots_and_has_its_degree() {
    for row in minima() {
        let (p, f) = (number(&row, "p"), coefficients(row["polynomial"]));
        assert_eq!(f.len() as u64 - 1, number(&row, "degree"), "p = {p}");
        assert_ne!(f[f.len() - 1] % p, 0, "p = {p}");
        for square in (1..p).map(|b| b * b % p) {
            assert_eq!(evaluate(&f, square, p).pow(2) % p, square, "p = {p}");
        }
        assert_eq!(
            polynomial(p, &row).to_string(),
            row["polynomial"],
            "p = {p}"
        );
    }
}

#[test]
fn the_minima_cover_their_primes_and_only_finished_runs_are_proved() {
    let rows = minima();
    let wanted = odd_primes(1021).filter(|p| *p < 233 || p % 4 == 1);
    assert!(rows.iter().map(|row| number(row, "p")).eq(wanted));
    for row in &rows {
        let [p, lower, degree] = ["p", "lower_bound", "degree"].map(|field| number(row, field));
        let proved = p < 233 || p % 8 == 5;
        assert_eq!(
            row["status"],
            if proved { "proved" } else { "bounded" },
            "p = {p}"
        );
        assert_eq!(row["count"].is_empty(), !proved, "p = {p}");
        assert!(lower == degree || !proved && lower < degree, "p = {p}");
        assert!(!row["confirmed_by"].is_empty() || p == 193, "p = {p}");
    }
}

#[test]
fn the_orbits_are_distinct_and_add_up_to_the_counts() {
    let mut orbits = by_prime(include_str!("../results/orbits.csv"));
    for minimum in minima().iter().filter(|row| row["status"] == "proved") {
        let p = number(minimum, "p");
        let (rows, mut seen, mut early) = (orbits.remove(&p).unwrap(), BTreeSet::new(), 0);
        for row in &rows {
            let (f, size) = (polynomial(p, row), number(row, "size"));
            assert_eq!(
                f.degree(),
                Some(number(minimum, "degree").into()),
                "p = {p}"
            );
            let (mut signs, before) = (row["signs"].to_owned(), seen.len());
            while seen.insert(signs.clone()) {
                let first = signs.remove(0);
                signs.push(if first == '+' { '-' } else { '+' });
            }
            assert_eq!((seen.len() - before) as u64, size, "p = {p}");
            let drops = f.drops_before_last_gluing().unwrap();
            assert_eq!(
                drops.to_string(),
                row["drops_before_last_gluing"],
                "p = {p}"
            );
            early += u64::from(drops) * size;
        }
        let published = ["orbits", "count", "early_drops"].map(|field| number(minimum, field));
        assert_eq!(
            [rows.len() as u64, seen.len() as u64, early],
            published,
            "p = {p}"
        );
    }
    assert!(orbits.is_empty());
}

#[test]
fn the_cheap_minima_come_out_again() {
    for row in minima() {
        let (p, lower) = (number(&row, "p"), number(&row, "lower_bound"));
        if row["status"] != "proved" || p > 400 || p == 193 {
            continue;
        }
        let minimum = sqrtpoly::minimum(&prime(p), &Options::new()).unwrap();
        let Status::Proved { count, .. } = &minimum.status else {
            panic!("p = {p} is not proved")
        };
        assert_eq!(
            (&minimum.degree, count),
            (&lower.into(), &number(&row, "count").into())
        );
        assert_eq!(
            minimum.witness.unwrap().polynomial().to_string(),
            row["polynomial"]
        );
    }
}

fn counts(rows: &[Row]) -> Vec<(BigUint, BigUint)> {
    let pair = |row: &Row| {
        (
            row["degree"].parse().unwrap(),
            row["count"].parse().unwrap(),
        )
    };
    rows.iter().map(pair).collect()
}

fn computed(distribution: sqrtpoly::Distribution) -> Vec<(BigUint, BigUint)> {
    distribution
        .rows
        .into_iter()
        .map(|row| (row.degree, row.count))
        .collect()
}

#[test]
fn the_distributions_add_up_and_start_at_the_minima() {
    let (distributions, minima) = (by_prime(include_str!("../results/degrees.csv")), minima());
    assert!(
        distributions
            .keys()
            .copied()
            .eq(odd_primes(173).filter(|p| p % 4 == 1))
    );
    for (&p, rows) in &distributions {
        let counts = counts(rows);
        let total: BigUint = counts.iter().map(|row| &row.1).sum();
        assert_eq!(total, BigUint::from(1u8) << ((p - 1) / 2), "p = {p}");
        let minimum = minima.iter().find(|row| number(row, "p") == p).unwrap();
        let first = rows.iter().find(|row| row["count"] != "0").unwrap();
        assert_eq!(
            [first["degree"], first["count"]],
            [minimum["degree"], minimum["count"]]
        );
        if p <= 113 {
            let again = sqrtpoly::degrees(&prime(p), &Options::new()).unwrap();
            assert_eq!(computed(again), counts, "p = {p}");
        }
    }
}

#[test]
fn the_tonelli_shanks_distributions_add_up_and_come_out_again() {
    let distributions = by_prime(include_str!("../results/tonelli-shanks.csv"));
    let s = |p: u64| (p - 1).trailing_zeros();
    assert!(
        distributions
            .keys()
            .copied()
            .eq(odd_primes(999).filter(|&p| (2..=7).contains(&s(p))))
    );
    for (&p, rows) in &distributions {
        let total: BigUint = counts(rows).iter().map(|row| &row.1).sum();
        assert_eq!(total, BigUint::from(1u8) << (1 << (s(p) - 1)), "p = {p}");
        let again = sqrtpoly::degrees_of_order(&Family::tonelli_shanks(&prime(p)), &Options::new());
        assert_eq!(computed(again.unwrap()), counts(rows), "p = {p}");
    }
}

#[test]
fn the_b_file_lists_the_minima_up_to_the_first_open_prime() {
    let lines = include_str!("../results/b-file.txt").lines();
    let proved = minima()
        .into_iter()
        .take_while(|row| row["status"] == "proved");
    let expected = (2..)
        .zip(proved)
        .map(|(n, row)| format!("{n} {}", row["degree"]));
    assert!(lines.filter(|line| !line.starts_with('#')).eq(expected));
}
