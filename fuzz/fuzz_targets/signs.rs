//! Sign vectors: no panic, and a vector reads back as itself.

#![no_main]

use sqrtpoly::SignVector;

libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.parse::<SignVector>() {
        Ok(signs) => assert_eq!(signs.to_string().parse(), Ok(signs)),
        Err(error) => assert_eq!(error.to_string().lines().count(), 1),
    }
});
