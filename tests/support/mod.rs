//! What the test programs share: seeded generators, slow definitions to compare with, and ways to
//! run the command and PARI/GP.

// Each program uses a part.
#![allow(dead_code, unused_imports)]

#[cfg(feature = "cli")]
mod command;
mod gp;

use proptest::test_runner::{Config, RngSeed};
use sqrtpoly::{BigUint, Polynomial, Prime, PrimeList, SignVector};

#[cfg(feature = "cli")]
pub use command::*;
pub use gp::gp;

/// Primes on both sides of each word boundary, and some from cryptography.
pub const BOUNDARY_PRIMES: &str = "251 257 65521 2^31-1 2^31+11 2^32-5 2^32+15 2^61-1 2^63-25 2^63+29 2^64-59 2^64-95 \
    2^64+13 2^64+81 2^127-1 2^128-159 2^128+51 2^255-19 2^252+27742317777372353535851937790883648493 2^521-1";

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(41),
        failure_persistence: None,
        ..Config::default()
    }
}

pub fn prime(text: impl ToString) -> Prime {
    text.to_string().parse().unwrap()
}

pub fn primes(list: &str) -> Vec<Prime> {
    list.parse::<PrimeList>().unwrap().iter().collect()
}

pub fn big(n: u64) -> BigUint {
    n.into()
}

pub fn small(n: &BigUint) -> usize {
    n.try_into().unwrap()
}

pub fn random_signs(len: usize, seed: u64) -> SignVector {
    let mut rng = fastrand::Rng::with_seed(seed);
    SignVector::from_bools((0..len).map(|_| rng.bool())).unwrap()
}

pub fn every_vector(len: usize) -> impl Iterator<Item = SignVector> {
    (0..1u32 << len)
        .map(move |bits| SignVector::from_bools((0..len).map(|n| bits >> n & 1 == 1)).unwrap())
}

/// f(a), one power for each term.
pub fn value(f: &Polynomial, a: &BigUint) -> BigUint {
    let p = f.prime().value();
    f.terms().map(|(e, c)| c * a.modpow(&e, p)).sum::<BigUint>() % p
}

pub fn is_right_at(f: &Polynomial, a: &BigUint) -> bool {
    value(f, a).pow(2) % f.prime().value() == *a
}

/// ±`n` modulo p.
pub fn signed(minus: bool, n: BigUint, p: &Prime) -> BigUint {
    if minus { p.value() - n } else { n }
}

/// Says that a test did not run. Not `eprintln!`, which the test harness would hide.
pub fn skipped(what: &str) {
    std::io::Write::write_all(
        &mut std::io::stderr(),
        format!("skipped {what}\n").as_bytes(),
    )
    .unwrap();
}
