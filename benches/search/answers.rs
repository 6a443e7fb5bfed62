//! Checks what a timed run wrote.

use sqrtpoly::BigUint;

use crate::process::Run;

/// The rows `(degree, count)` of a distribution.
pub type Counts = Vec<(String, String)>;

/// The rows of `table` whose first cells are `key`.
pub fn listed(table: &str, key: &str) -> Counts {
    let rows = table
        .lines()
        .filter_map(|line| line.strip_prefix(key)?.strip_prefix(','));
    rows.map(|row| pair(row, ',')).collect()
}

pub fn pair(row: &str, separator: char) -> (String, String) {
    let mut cells = row.split(separator).map(str::to_owned);
    (cells.next().unwrap(), cells.next().unwrap())
}

/// The reference counts of `p`, or else the published ones.
pub fn known(p: u64) -> Counts {
    let tables = [
        include_str!("../../tests/data/degrees.csv"),
        include_str!("../../results/degrees.csv"),
    ];
    let found = tables.iter().map(|table| listed(table, &p.to_string()));
    found.into_iter().find(|rows| !rows.is_empty()).unwrap()
}

pub fn counts(run: &Run) -> Counts {
    let cell = |value: &serde_json::Value| value.to_string().trim_matches('"').to_owned();
    let json = run.json();
    let rows = json["rows"].as_array().unwrap().iter();
    rows.map(|row| (cell(&row["degree"]), cell(&row["count"])))
        .filter(|row| row.1 != "0")
        .collect()
}

/// Evaluates the witness at every square.
pub fn assert_witness(run: &Run) {
    let (json, p) = (run.json(), BigUint::from(run.number("p") as u64));
    let number = |value: &serde_json::Value| value.as_str().unwrap().parse::<BigUint>().unwrap();
    let terms = json["terms"].as_array().unwrap().iter();
    let terms: Vec<_> = terms
        .map(|term| (number(&term[0]), number(&term[1])))
        .collect();
    assert_eq!(terms[0].0, BigUint::from(run.number("degree") as u64));
    for b in 1..=run.number("p") as u64 / 2 {
        let square = BigUint::from(b * b) % &p;
        let value: BigUint = terms.iter().map(|(e, c)| c * square.modpow(e, &p)).sum();
        assert_eq!(value.pow(2) % &p, square);
    }
}

pub fn assert_minimum(run: &Run, degree: u64, count: u64) {
    assert_eq!(run.json()["status"], "proved");
    assert_eq!(
        [run.number("degree"), run.number("count")],
        [degree as f64, count as f64]
    );
    assert_witness(run);
}
