//! What the answers must be: the reference tables, and a plain count that uses no symmetry.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;
use sqrtpoly::{BigUint, Prime};

use crate::support::*;

/// The number of polynomials of each degree that occurs.
pub type Counts = BTreeMap<BigUint, BigUint>;

/// The distributions of a table whose last columns are the degree and the count, by the others.
fn table(csv: &'static str) -> BTreeMap<Vec<u64>, Counts> {
    let mut table = BTreeMap::<_, Counts>::new();
    for line in csv.lines().skip(1) {
        let cells: Vec<_> = line.split(',').collect();
        let [key @ .., degree, count] = &cells[..] else {
            panic!("{line}")
        };
        let key = key.iter().map(|cell| cell.parse().unwrap()).collect();
        let counts = table.entry(key).or_default();
        counts.insert(degree.parse().unwrap(), count.parse().unwrap());
    }
    table
}

pub fn known_degrees() -> BTreeMap<u64, Counts> {
    let table = table(include_str!("../data/degrees.csv")).into_iter();
    table.map(|(key, counts)| (key[0], counts)).collect()
}

/// By the prime and the order.
pub fn known_families() -> BTreeMap<(u64, u64), Counts> {
    let table = table(include_str!("../data/families.csv")).into_iter();
    table.map(|(key, rows)| ((key[0], key[1]), rows)).collect()
}

/// The least degree and its count.
pub fn known_minimum(p: u64) -> (BigUint, BigUint) {
    known_degrees().remove(&p).unwrap().pop_first().unwrap()
}

/// A decimal string of a JSON record.
#[track_caller]
pub fn number(value: &Value) -> BigUint {
    value.as_str().expect("a string").parse().unwrap()
}

pub fn counts_of(record: &Value) -> Counts {
    let rows = record["rows"].as_array().unwrap().iter();
    rows.map(|row| (number(&row["degree"]), number(&row["count"])))
        .collect()
}

/// The JSON records of a command that succeeds.
#[track_caller]
pub fn records(line: &str) -> Vec<Value> {
    let run = run(&format!("{line} --format json"));
    assert_eq!(run.status, 0, "{line}: {}", run.err);
    run.json()
}

#[track_caller]
pub fn record(line: &str) -> Value {
    let [record] = records(line).try_into().unwrap();
    record
}

/// Entry m is the number of vectors of `d` signs whose half sums vanish at the first m exponents.
/// Every root of order 2d gives the same numbers.
pub fn vanishing(prime: &Prime, d: usize, exponents: &[i64]) -> Vec<u64> {
    let (p, one) = (prime.value(), big(1));
    let power = |x: &BigUint, n: usize| x.modpow(&n.into(), p);
    let root = (2..)
        .map(|g| big(g).modpow(&(prime.r() / d), p))
        .find(|x| (1..2 * d).all(|n| power(x, n) != one))
        .unwrap();
    let halves = [0..d / 2, d / 2..d];
    // Two halves are in one class while all their sums have agreed.
    let mut classes = halves.clone().map(|half| vec![0; 1 << half.len()]);
    let mut counts = vec![1 << d];
    for k in exponents {
        if counts.last() == Some(&0) {
            counts.push(0);
            continue;
        }
        let k = k.rem_euclid(2 * d as i64) as usize;
        let (mut names, mut sizes) = (HashMap::new(), Vec::<[u64; 2]>::new());
        for (side, half) in halves.iter().enumerate() {
            let sums = half.clone().fold(vec![big(0)], |sums, n| {
                let term = power(&root, n * k);
                let both = |sum: &BigUint| [(sum + &term) % p, (sum + p - &term) % p];
                sums.iter().flat_map(both).collect()
            });
            for (class, sum) in classes[side].iter_mut().zip(sums) {
                *class = *names.entry((*class, sum)).or_insert_with(|| {
                    sizes.push([0, 0]);
                    sizes.len() - 1
                });
                sizes[*class][side] += 1;
            }
        }
        counts.push(sizes.iter().map(|[left, right]| left * right).sum());
    }
    counts
}

/// The distribution of the polynomials of alternating order exactly `d`.
pub fn exact_order(prime: &Prime, d: usize) -> Counts {
    let (r, step) = (prime.r(), prime.r() / d);
    let mut places: Vec<_> = (1..2 * d as u64)
        .step_by(2)
        .map(|k| ((r - (&step * k - 1u8) / 2u8) % r, k as i64))
        .collect();
    places.sort_by(|a, b| b.cmp(a));
    let (degrees, exponents): (Vec<_>, Vec<_>) = places.into_iter().unzip();
    let at_least = vanishing(prime, d, &exponents);
    let exactly = at_least.windows(2).map(|pair| big(pair[0] - pair[1]));
    let mut counts: Counts = degrees.into_iter().zip(exactly).collect();
    for smaller in (1..d).filter(|&e| d.is_multiple_of(e) && d / e % 2 == 1) {
        for (degree, count) in exact_order(prime, smaller) {
            *counts.get_mut(&degree).unwrap() -= count;
        }
    }
    counts.retain(|_, count| *count != big(0));
    counts
}
