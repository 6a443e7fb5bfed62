//! Integer expressions and lists of primes: no panic, and a prime reads back as itself.

#![no_main]

use sqrtpoly::{Prime, PrimeList};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(prime) = text.parse::<Prime>() {
        assert_eq!(prime.to_string().parse(), Ok(prime));
    }
    match text.parse::<PrimeList>() {
        Ok(list) => assert!(list.iter().next().is_some_and(|first| first.value().bit(0))),
        Err(error) => assert_eq!(error.to_string().lines().count(), 1),
    }
});
