//! Deep vectors are rare, so the full-size search is tested on planted ones.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::*;
use crate::engine::{Join, JoinPlan};
use crate::field::simd::backends;
use crate::run::Context;
use crate::{Family, Options};

fn whole(p: u64) -> HalfSums {
    HalfSums::of_family(&Family::whole(&Prime::try_from(p).unwrap())).unwrap()
}

/// One coefficient of each sum is changed, so that a random vector becomes a solution.
#[test]
fn planted_vectors_come_back() {
    let (mut rng, stop, mut tried) = (
        fastrand::Rng::with_seed(8),
        &Stop::default(),
        BTreeSet::new(),
    );
    for (p, floor, rounds) in [
        (193, 11, 4),
        (181, 12, 3),
        (157, 11, 6),
        (109, 9, 12),
        (73, 7, 12),
    ] {
        let (sums, field) = (whole(p), Fp::new(p));
        let (plan, count) = (TriplesPlan { floor, slices: p }, sums.length / 3);
        for backend in (0..rounds).flat_map(|_| backends()) {
            // The last triple is the one that is changed, so it must be a trit.
            let mut minus: Vec<bool> = (0..sums.length).map(|_| rng.bool()).collect();
            minus[count + count - 1] = minus[count - 1];
            let term = |n: usize, sum| {
                if minus[n] {
                    field.neg(sums.word(n, sum))
                } else {
                    sums.word(n, sum)
                }
            };
            let total = |sum, wanted: &dyn Fn(usize) -> bool| {
                (0..sums.length)
                    .filter(|&n| wanted(n % count))
                    .fold(0, |total, n| field.add(total, term(n, sum)))
            };
            let scale = |sum| {
                field.neg(field.mul(
                    total(sum, &|i| i != count - 1),
                    field.inv(total(sum, &|i| i == count - 1)),
                ))
            };
            let coefficient = |i, sum| {
                field.mul(
                    sums.word(i, sum),
                    if i == count - 1 { scale(sum) } else { 1 },
                )
            };
            // The changed triple is no longer part of a Vandermonde matrix, and may spoil a pair of pivots.
            let minor = |i, a, b| {
                field.mul(coefficient(i, a), coefficient(count - 1, b))
                    != field.mul(coefficient(i, b), coefficient(count - 1, a))
            };
            if scale(1) == 0
                || scale(2) == 0
                || !(0..count - 1).all(|i| minor(i, 1, 4) && minor(i, 2, 5))
            {
                continue;
            }
            let triples =
                Triples::with_coefficients(&sums, &plan, coefficient, backend, stop).unwrap();
            let left = |sum| {
                if sum < floor {
                    total(sum, &|i| i % 2 == 0)
                } else {
                    0
                }
            };
            let bucket = Bucket {
                prefix: triples.lanes.pack([left(0), left(3)]) as u32,
                interval: left(6)..left(6) + 1,
            };
            let planted = SignVector::from_bools(minus.clone()).unwrap();
            let turns = [0, 2, 4].map(|thirds| planted.flip_shift(thirds * count as i64));
            let mut found = false;
            triples
                .run(&bucket, &mut Scratch::default(), stop, |signs| {
                    found |= turns.contains(&signs)
                })
                .unwrap();
            assert!(found, "p = {p}, {planted}");
            tried.insert(p);
        }
    }
    assert_eq!(tried.len(), 5);
}

/// The number of vectors that both find. Those of the triples have the depth, so the sets are equal.
fn compare_with_the_general_join(p: u64, floor: usize, backend: Backend) -> usize {
    let (sums, plan, stop) = (whole(p), TriplesPlan { floor, slices: 3 }, &Stop::default());
    assert!(plan.suits(&sums.prime));
    let triples = Triples::new(&sums, &plan, backend, stop).unwrap();
    let units =
        (0..plan.units(&sums.prime))
            .into_par_iter()
            .map_init(Scratch::default, |scratch, unit| {
                let mut found = Vec::new();
                triples
                    .run(&triples.bucket(unit), scratch, stop, |signs| {
                        found.extend(signs.orbit())
                    })
                    .unwrap();
                found
            });
    let found: BTreeSet<_> = units.flatten().collect();
    assert!(found.iter().all(|signs| sums.depth(signs) >= floor));

    let (context, counting) = (
        Context::new(&Options::new()).unwrap(),
        JoinPlan::new(&sums, None, None),
    );
    let (join, units) = (
        Join::new(&sums, &counting, &context, stop).unwrap(),
        counting.units(&sums),
    );
    let counts = context.sum(&join, "", units, 0..units).unwrap().counts;
    assert_eq!(
        counts.get(floor).cloned().unwrap_or_default(),
        found.len().into(),
        "p = {p}, depth {floor}"
    );
    found.len()
}

#[test]
fn it_lists_what_the_general_join_counts() {
    for backend in backends() {
        let found = [(61, 6), (73, 6), (97, 7), (109, 8), (109, 12)]
            .map(|(p, floor)| compare_with_the_general_join(p, floor, backend));
        assert_eq!(found, [4, 0, 0, 4, 4]);
    }
    assert!(compare_with_the_general_join(97, 6, backends().last().unwrap()) > 100);
}

#[test]
#[ignore = "takes a few minutes"]
fn it_lists_what_the_general_join_counts_at_157() {
    assert!(compare_with_the_general_join(157, 9, backends().last().unwrap()) > 1000);
}
