//! The join against brute force, in every shape that a plan and a layout can give it.

use super::*;
use crate::engine::{Cost, Groups};
use crate::field::simd::backends;
use crate::{Family, Options, Prime};

fn family_sums(p: &str, order: u32) -> HalfSums {
    HalfSums::of_family(&Family::new(&p.parse().unwrap(), order).unwrap()).unwrap()
}

fn brute_force(sums: &HalfSums) -> Tally {
    let mut tally = Tally::default();
    for signs in (0..1 << sums.length).map(|bits| sums.signs(bits)) {
        let depth = sums.depth(&signs);
        (1..=depth).for_each(|depth| tally.count(depth, 1u8));
        if depth > 0 {
            tally.list(depth, &signs);
        }
    }
    tally
}

fn run(sums: &HalfSums, plan: &JoinPlan, table_signs: usize, cuts: u64, backend: Backend) -> Tally {
    let layout = Layout {
        table_signs,
        cuts,
        workers: 1,
        cost: Cost::default(),
    };
    let stop = Stop::default();
    let join = Join::with_layout(sums, System::new(sums), plan, layout, backend, &stop).unwrap();
    let (mut worker, mut total) = (join.worker(), Tally::default());
    (0..plan.units(sums)).for_each(|unit| total.add(worker(unit, &stop).unwrap()));
    total
}

/// The nonzero counters from depth `first` on.
fn counts(tally: &Tally, first: usize) -> Vec<(usize, &BigUint)> {
    tally
        .counts
        .iter()
        .enumerate()
        .skip(first.max(1))
        .filter(|(_, count)| **count != BigUint::ZERO)
        .collect()
}

#[test]
fn every_plan_and_layout_matches_brute_force() {
    let mut rng = fastrand::Rng::with_seed(4);
    let families = [
        ("3", 1),
        ("5", 2),
        ("7", 3),
        ("13", 6),
        ("17", 8),
        ("19", 9),
        ("29", 14),
        ("31", 15),
        ("37", 18),
        ("97", 16),
        ("353", 16),
        ("65629", 18),
    ];
    let mut problems: Vec<_> = families
        .into_iter()
        .map(|(p, order)| family_sums(p, order))
        .collect();
    for (p, length, exponents) in [
        (37, 18, vec![3, 9, 15]),
        (31, 15, vec![5, 3]),
        (41, 10, vec![19]),
        (257, 16, vec![1, 31]),
    ] {
        problems.push(HalfSums::new(&Prime::try_from(p).unwrap(), length, exponents).unwrap());
    }
    for sums in &problems {
        let (expected, p) = (brute_force(sums), sums.prime.to_u64().unwrap());
        for (round, backend) in
            (0..8).flat_map(|round| backends().map(move |backend| (round, backend)))
        {
            let prefix = rng.usize(..sums.exponents.len().min(if p < 100 { 3 } else { 2 }));
            let floor = (round % 2 == 1)
                .then(|| rng.usize(prefix + 1..=sums.exponents.len().min(prefix + 3)));
            // Without the symmetry, a prefix modulo a large prime makes too many units.
            let symmetric = round % 4 < 2 || (p > 1000 && prefix > 0);
            let plan = JoinPlan {
                floor,
                prefix,
                slices: rng.u64(1..=(p / 2).min(3)),
                symmetric,
            };
            let found = run(
                sums,
                &plan,
                rng.usize(..=sums.length),
                rng.u64(1..=3),
                backend,
            );
            let case = format!("p = {p}, {plan:?}");
            match floor {
                None => assert_eq!(counts(&found, prefix), counts(&expected, prefix), "{case}"),
                Some(floor) if floor > expected.depth => assert!(found.orbits.is_empty(), "{case}"),
                Some(_) => assert_eq!(
                    (found.depth, &found.orbits),
                    (expected.depth, &expected.orbits),
                    "{case}"
                ),
            }
        }
    }
}

#[test]
fn large_buckets_agree_with_small_ones_with_and_without_the_symmetry() {
    for sums in [
        family_sums("73", 36),
        family_sums("83", 41),
        family_sums("281", 20),
        family_sums("401", 40),
    ] {
        let plan = |prefix, symmetric| JoinPlan {
            floor: None,
            prefix,
            slices: 1,
            symmetric,
        };
        let expected = run(&sums, &plan(1, false), 12, 1, Backend::Scalar);
        assert!(!counts(&expected, 1).is_empty());
        for backend in backends() {
            for (prefix, symmetric) in [(0, false), (0, true), (1, true), (2, true)] {
                let found = run(&sums, &plan(prefix, symmetric), 17, 1, backend);
                assert_eq!(
                    counts(&found, prefix),
                    counts(&expected, prefix),
                    "p = {}, prefix {prefix}",
                    sums.prime
                );
            }
        }
    }
}

/// No sum of few signs vanishes by chance modulo a large prime, but 1 − η + η² = 0 for η of order
/// 6 plants some.
#[test]
fn planted_zeros_are_found_modulo_primes_of_every_size() {
    let context = Context::new(&Options::new()).unwrap();
    let primes = [
        "4294967197",
        "4294967389",
        "18446744073709551253",
        "18446744073709551709",
        "2^255-19",
    ];
    // With three signs, the least residues of 1, η and η² have an even total at every small scale.
    let three = |p: &str| HalfSums::new(&p.parse().unwrap(), 3, vec![1]).unwrap();
    let cases = primes
        .iter()
        .flat_map(|p| [(p, family_sums(p, 6), 4u8), (p, three(p), 2)]);
    for (p, sums, zeros) in cases {
        let expected = brute_force(&sums);
        assert_eq!(expected.counts[1], zeros.into(), "p = {p}");
        for floor in [None, Some(1)] {
            let plan = JoinPlan::new(&sums, floor, None);
            let join = Join::new(&sums, &plan, &context, &Stop::default()).unwrap();
            let found = context
                .sum(&join, "", plan.units(&sums), 0..plan.units(&sums))
                .unwrap();
            match floor {
                None => assert_eq!(counts(&found, 1), counts(&expected, 1), "p = {p}"),
                Some(_) => assert_eq!(found.orbits, expected.orbits, "p = {p}"),
            }
        }
    }
}

/// The key holds one sum modulo these primes, and a great many pairs share each of its values.
#[test]
fn many_equal_sums_are_counted_in_bulk() {
    let context = Context::new(&Options::new()).unwrap();
    for (p, length, exponents) in [
        ("2^61-1", 33, vec![11, 55]),
        ("2^127-1", 27, vec![9, 3]),
        ("2^127-1", 21, vec![7]),
    ] {
        let sums = HalfSums::new(&p.parse().unwrap(), length, exponents).unwrap();
        let plan = JoinPlan::new(&sums, None, None);
        let found = run(&sums, &plan, 10, 1, context.backend);
        for depth in 1..=sums.exponents.len() {
            let expected = context
                .sum(&Groups::new(&sums.truncated(depth)), "", 1, 0..1)
                .unwrap();
            assert_ne!(expected.counts[depth], BigUint::ZERO);
            assert_eq!(found.counts[depth], expected.counts[depth], "p = {p}");
        }
    }
}
