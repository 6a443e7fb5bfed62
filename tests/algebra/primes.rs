//! Reading primes and lists of them.

use sqrtpoly::{Error, Prime, PrimeList};

use crate::support::*;

#[test]
fn ranges_agree_with_trial_division() {
    let expected: Vec<u64> = (3..=3000).filter(|n| (2..*n).all(|d| n % d != 0)).collect();
    let found: Vec<u64> = primes("0..3000").iter().filter_map(Prime::to_u64).collect();
    assert_eq!(found, expected);
    assert_eq!(primes("2^64-60..2^64+13"), primes("2^64-59 2^64+13"));
}

#[test]
fn lists_split_where_people_mean_them_to() {
    for text in [
        "5 7 31",
        "5,7,31",
        " 5, 7,\u{a0}31, ",
        "4..7 2^5 - 1",
        "5 .. 10,2**5-1",
        "5..=7 0x1f",
        "5 +7 2⁵−1",
    ] {
        assert_eq!(primes(text), [prime(5), prime(7), prime(31)], "{text}");
    }
}

#[test]
fn a_wide_range_is_lazy() {
    let list: PrimeList = "10^30..10^30+10^8".parse().unwrap();
    assert_eq!(list.iter().next(), Some(prime("10^30+57")));
}

#[test]
fn bad_primes_name_their_cause() {
    for (text, cause) in [
        ("0", "not prime"),
        ("1", "not prime"),
        ("2", "even"),
        ("-7", "negative"),
        ("13 -2", "negative"),
        ("9", "divisible by 3"),
        ("1024", "divisible by 2"),
        ("561", "not prime"),
        ("2007193456621", "not prime"),
        ("3825123056546413051", "not prime"),
        ("318665857834031151167461", "not prime"),
        ("2^1277-1", "not prime"),
        ("2^128+1", "not prime"),
        ("(2^89-1)^2", "not prime"),
        ("13.0", "whole number"),
        ("abc", "expected a number"),
        ("", "empty"),
        ("7,013", "thousands"),
        ("13..5", "reversed"),
        ("24..28", "no odd prime"),
        ("0..2", "no odd prime"),
        ("5..", "expected a number"),
        ("-5..7", "negative"),
        ("5;7", "a comma"),
    ] {
        let error = text.parse::<PrimeList>().unwrap_err();
        assert!(
            matches!(&error, Error::Input(message) if message.contains(cause)),
            "{text}: {error}"
        );
    }
    for text in [
        "2^10001-1",
        "9^9^9",
        "10^10^30",
        "5..10^30",
        "2^5000..2^5000+10^6",
    ] {
        assert!(
            matches!(text.parse::<PrimeList>(), Err(Error::Limit(_))),
            "{text}"
        );
    }
}

#[test]
fn the_parts_of_a_prime_multiply_back() {
    for p in primes(BOUNDARY_PRIMES).iter().chain(&primes("3..100")) {
        assert_eq!((p.q() << p.s()) + 1u8, *p.value());
        assert_eq!(p.r() * 2u8 + 1u8, *p.value());
        assert!(p.q().bit(0));
        assert_eq!(p.primitive_root().is_some(), p.value().bits() <= 64);
        for a in (0..20).map(big) {
            assert_eq!(
                p.is_nonzero_square(&a),
                a.modpow(p.r(), p.value()) == big(1)
            );
        }
    }
}

#[test]
fn the_primitive_root_is_the_least() {
    for prime in primes("3..500") {
        let p = prime.to_u64().unwrap();
        let order = |g: u64| {
            std::iter::successors(Some(g), |&x| (x != 1).then_some(x * g % p)).count() as u64
        };
        assert_eq!(prime.primitive_root(), (2..p).find(|&g| order(g) == p - 1));
    }
}
