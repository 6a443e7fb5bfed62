//! Polynomials: no panic, and whatever is read can be written and read back.

#![no_main]

use std::sync::LazyLock;

use sqrtpoly::{Notation, Polynomial, Prime};

static PRIMES: LazyLock<[Prime; 4]> =
    LazyLock::new(|| ["3", "41", "2^64-59", "2^64+13"].map(|p| p.parse().unwrap()));

libfuzzer_sys::fuzz_target!(|text: &str| {
    let prime = &PRIMES[text.len() % PRIMES.len()];
    match Polynomial::parse(prime, text) {
        Ok(f) => {
            for notation in [Notation::Text, Notation::Latex, Notation::Code] {
                assert_eq!(
                    Polynomial::parse(prime, &f.display(notation).to_string()).as_ref(),
                    Ok(&f)
                );
            }
        }
        Err(error) => assert_eq!(error.to_string().lines().count(), 1),
    }
});
