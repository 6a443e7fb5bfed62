//! Fourier inversion, the check, the families and the bounds.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use sqrtpoly::{DegreeBounds, Error, Family, Polynomial, Prediction, Prime, Verdict};

use crate::support::*;

fn families(p: &Prime) -> Vec<Family> {
    Family::list(p).families
}

fn small_family() -> impl Strategy<Value = Family> {
    (select(primes("3..400")), any::<Index>())
        .prop_map(|(p, index)| index.get(&families(&p)).clone())
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn signs_become_values(family in small_family(), seed: u64) {
        let p = family.prime();
        let signs = random_signs(small(family.order()), seed);
        let (f, full) = (family.polynomial(&signs)?, family.full_signs(&signs)?);
        for (n, &minus) in full.as_bools().iter().enumerate() {
            let root = big(p.primitive_root().unwrap()).modpow(&n.into(), p.value());
            prop_assert_eq!(f.eval(&root.pow(2)), signed(minus, root, p));
        }
        prop_assert_eq!(Family::whole(p).polynomial(&full)?, f);
    }

    #[test]
    fn the_check_recovers_the_signs(family in small_family(), seed: u64) {
        let signs = random_signs(small(family.order()), seed);
        let Verdict::Valid { family: least, signs: found, .. } = family.polynomial(&signs)?.check()? else {
            panic!("refused")
        };
        prop_assert_eq!(small(least.order()), signs.alternating_order());
        prop_assert_eq!(least.full_signs(&found)?, family.full_signs(&signs)?);
    }

    #[test]
    fn the_flip_shift_keeps_the_degree(family in small_family(), seed: u64) {
        let signs = random_signs(small(family.order()), seed);
        let (f, shifted) = (family.polynomial(&signs)?, family.polynomial(&signs.flip_shift(1))?);
        prop_assert_eq!(f.degree(), shifted.degree());
        prop_assert_eq!(f.flip_shift(), shifted);
    }

    #[test]
    fn coefficients_are_half_sums_at_the_exponents_of_the_family(family in small_family(), seed: u64) {
        let (p, root) = (family.prime(), family.root()?);
        let signs = random_signs(small(family.order()), seed);
        let terms = family.half_sum_exponents().zip(0..).map(|(k, depth)| {
            let step = root.modpow(&big(k), p.value());
            let sum = signs.as_bools().iter().rfold(big(0), |sum, &minus| (sum * &step + signed(minus, big(1), p)) % p.value());
            assert_eq!(signs.half_sum(p, k as i64 - 2 * signs.len() as i64).as_ref(), Ok(&sum));
            (family.degree_at_depth(depth).unwrap(), sum * family.order().modinv(p.value()).unwrap())
        });
        prop_assert_eq!(Polynomial::from_terms(p, terms), family.polynomial(&signs)?);
        prop_assert_eq!(family.degree_at_depth(signs.len() as u64), None);
    }

    #[test]
    fn one_wrong_value_is_found(p in select(primes("5..400")), seed: u64, b in 1u64..400) {
        // Σ (x/a)^e is r at a and 0 at every other square. Adding it moves f(a) by −1/2.
        let b = b % (p.to_u64().unwrap() - 1) + 1;
        let (a, r) = (big(b * b) % p.value(), small(p.r()));
        let f = Family::whole(&p).polynomial(&random_signs(r, seed))?;
        let inverse = a.modinv(p.value()).unwrap();
        let spike = (0..r).map(|e| (e.into(), inverse.modpow(&e.into(), p.value())));
        let g = Polynomial::from_terms(&p, f.terms().chain(spike));
        match g.check()? {
            Verdict::Invalid { counterexample, .. } => prop_assert!(counterexample == a && !is_right_at(&g, &a)),
            _ => prop_assert!(is_right_at(&g, &a)),
        }
    }
}

#[test]
fn the_check_agrees_with_the_definition_on_every_polynomial() {
    for p in primes("3 5 7 11") {
        let (modulus, r) = (p.to_u64().unwrap(), small(p.r()) as u32);
        let mut valid = 0;
        for code in 0..modulus.pow(r) {
            let coefficient = |e: u32| code / modulus.pow(e) % modulus;
            let at = |a: u64| (0..r).map(|e| coefficient(e) * a.pow(e)).sum::<u64>() % modulus;
            let expected = (1..modulus)
                .map(|b| b * b % modulus)
                .all(|a| at(a).pow(2) % modulus == a);
            let f = Polynomial::from_terms(&p, (0..r).map(|e| (e, coefficient(e))));
            assert_eq!(f.computes_square_roots(), Ok(expected), "{f} modulo {p}");
            valid += u32::from(expected);
        }
        assert_eq!(valid, 1 << r);
    }
}

#[test]
fn families_are_right_at_every_word_boundary() {
    for p in primes(BOUNDARY_PRIMES) {
        for family in (1..=130u32).filter_map(|d| Family::new(&p, d).ok()) {
            let signs = random_signs(small(family.order()), 7);
            let f = family.polynomial(&signs).unwrap();
            for a in [big(49), (p.value() / 3u8).pow(2) % p.value()] {
                assert!(is_right_at(&f, &a), "p = {p}");
                assert_eq!(f.eval(&a), value(&f, &a));
            }
            let Ok(Verdict::Valid {
                family: least,
                signs: found,
                ..
            }) = f.check()
            else {
                panic!("p = {p}")
            };
            assert_eq!(least.polynomial(&found).as_ref(), Ok(&f));
        }
    }
}

#[test]
fn a_large_prime_gets_a_true_counterexample() {
    for p in primes("2^61-1 2^64-59 2^255-19 2^521-1") {
        // The first sign is right and the others are not, so the transform has to find the fault.
        for family in (2..=40u32).filter_map(|d| Family::new(&p, d).ok()) {
            let f = family.polynomial(&family.all_plus().unwrap()).unwrap();
            let (top, next) = (
                family.degree_at_depth(0).unwrap(),
                family.degree_at_depth(1).unwrap(),
            );
            let g = Polynomial::from_terms(
                &p,
                f.terms().chain([(top, big(1)), (next, p.value() - 1u8)]),
            );
            let Ok(Verdict::Invalid { counterexample, .. }) = g.check() else {
                panic!("p = {p}")
            };
            assert!(p.is_nonzero_square(&counterexample) && !is_right_at(&g, &counterexample));
        }
        assert_eq!(
            Polynomial::parse(&p, "x^5 + x - 1")
                .unwrap()
                .computes_square_roots(),
            Ok(false)
        );
    }
}

#[test]
fn a_sample_is_never_called_a_proof() {
    let p = prime("2^61-1");
    let vanishing: String = (1..=64).map(|b| format!("(x - {})", b * b)).collect();
    let f = Polynomial::parse(&p, &format!("x^((p+1)/4) + {vanishing}")).unwrap();
    assert!(matches!(f.check(), Err(Error::Limit(message)) if message.contains("sampled")));
}

#[test]
fn above_a_word_the_root_comes_from_the_least_non_residue() {
    for p in primes("2^64+13 2^64+81 2^128+51 2^255-19 2^224-2^96+1") {
        let n = (2..)
            .map(big)
            .find(|n| n.modpow(p.r(), p.value()) != big(1))
            .unwrap();
        assert_eq!(
            Family::tonelli_shanks(&p).root(),
            Ok(n.modpow(p.q(), p.value()))
        );
    }
}

#[test]
fn tonelli_shanks_degrees_are_the_reference_counts() {
    for (p, expected) in [
        (3, vec![(0, 2)]),
        (5, vec![(1, 4)]),
        (17, vec![(6, 16), (7, 240)]),
        (113, vec![(53, 256)]),
        (97, vec![(41, 32), (44, 640), (47, 64864)]),
    ] {
        let family = Family::tonelli_shanks(&prime(p));
        let mut counts = BTreeMap::new();
        for signs in every_vector(small(family.order())) {
            *counts
                .entry(small(&family.polynomial(&signs).unwrap().degree().unwrap()))
                .or_insert(0) += 1;
        }
        assert_eq!(Vec::from_iter(counts), expected);
    }
}

#[test]
fn the_bounds_hold_and_the_upper_one_is_reached() {
    for (p, minimum) in [
        (3, 0),
        (5, 1),
        (7, 2),
        (11, 3),
        (13, 5),
        (17, 6),
        (19, 5),
        (29, 11),
        (41, 17),
        (101, 38),
        (137, 58),
    ] {
        let bounds = DegreeBounds::of_minimum(&prime(p));
        assert!((small(&bounds.lower)..=small(&bounds.upper)).contains(&minimum));
        assert_eq!(bounds.lower == bounds.upper, p % 4 == 3 || p == 5);
    }
    for p in primes("3..300 3329 12289 2^255-19") {
        let family = Family::tonelli_shanks(&p);
        let f = family.polynomial(&family.all_plus().unwrap()).unwrap();
        assert_eq!(f.degree(), Some(DegreeBounds::of_minimum(&p).upper));
    }
}

#[test]
fn exact_orders_are_counted() {
    for p in primes("3..37") {
        for family in families(&p)
            .iter()
            .filter(|family| small(family.order()) <= 15)
        {
            let d = small(family.order());
            let count = every_vector(d)
                .filter(|signs| signs.alternating_order() == d)
                .count();
            assert_eq!(family.exact_order_count(), Ok(count.into()));
        }
    }
    let p = prime(2521);
    let total: sqrtpoly::BigUint = families(&p)
        .iter()
        .map(|family| family.exact_order_count().unwrap())
        .sum();
    assert_eq!(total, big(1) << 1260);
}

#[test]
fn a_missing_order_is_refused_with_those_that_exist() {
    for order in [0u8, 3, 4, 60] {
        let message = Family::new(&prime(61), order).unwrap_err().to_string();
        assert!(
            message.ends_with("the orders are 2, 6, 10, 30"),
            "{message}"
        );
    }
}

#[test]
fn the_heuristic_wraps_at_a_fermat_prime() {
    // For p = 17 the depth is ⌊(8 − 3)/4.09⌋ = 1, below the top degree 7.
    for (p, minimum) in [
        (3, 0),
        (5, 1),
        (17, 6),
        (97, 41),
        (113, 48),
        (257, 112),
        (65537, 30720),
    ] {
        assert_eq!(Prediction::new(&prime(p)).minimum, big(minimum), "p = {p}");
    }
}

#[test]
fn very_many_families_are_cut_short() {
    let q: sqrtpoly::BigUint = primes("3..97").iter().map(|l| l.value().clone()).product();
    let p = (1u32..)
        .find_map(|k| Prime::new(&q * 2u8 * k + 1u8).ok())
        .unwrap();
    let list = Family::list(&p);
    assert!(list.truncated && list.families.is_sorted_by_key(|family| family.order()));
    assert_eq!(
        (list.families.len(), list.families.last()),
        (4097, Some(&Family::whole(&p)))
    );
}
