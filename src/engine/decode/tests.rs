//! The usual answer is "nothing new", which a broken decoder gives too. So these tests plant vectors.

use std::collections::BTreeSet;

use super::*;
use crate::engine::{Join, JoinPlan};
use crate::field::simd::backends;
use crate::run::Context;
use crate::{Family, Options, Prime, SignVector};

fn whole(p: u64) -> HalfSums {
    HalfSums::of_family(&Family::whole(&Prime::try_from(p).unwrap())).unwrap()
}

/// The plan with `guesses` and the least multiplicity, which leaves the least room.
fn tightest(prime: &Prime, depth: usize, guesses: usize) -> Option<DecodePlan> {
    (1..=14)
        .map(|mu| DecodePlan::of(depth, mu, guesses))
        .find(|plan| plan.suits(prime))
}

/// Every vector that the decoder finds, with its whole orbit, and the number of survivors.
fn list(sums: &HalfSums, plan: &DecodePlan, backend: Backend) -> (BTreeSet<SignVector>, u64) {
    let (stop, mut found) = (Stop::default(), BTreeSet::new());
    let decoder = Decoder::new(sums, plan, backend, &stop).unwrap();
    let run = |unit| {
        decoder
            .run(unit, &mut Vec::new(), &stop, |_, signs| {
                found.extend(signs.orbit())
            })
            .unwrap()
    };
    let survivors = (0..plan.units()).map(run).sum();
    (found, survivors)
}

#[test]
fn planted_vectors_come_back() {
    let (mut rng, stop, mut tried) = (fastrand::Rng::with_seed(6), Stop::default(), [0; 2]);
    for p in [
        5, 13, 17, 29, 37, 41, 53, 61, 73, 97, 101, 113, 149, 193, 257, 317, 449, 509, 1021,
    ] {
        let (prime, r) = (Prime::try_from(p).unwrap(), p as usize / 2);
        for (round, backend) in
            (0..6).flat_map(|round| backends().map(move |backend| (round, backend)))
        {
            let (depth, guesses) = (
                rng.usize((r / 4).saturating_sub(2)..=r / 4 + r / 16),
                rng.usize(..=(r / 2).min(11)),
            );
            let Some(plan) =
                tightest(&prime, depth, guesses).filter(|plan| plan.multiplicity * r < 3000)
            else {
                continue;
            };
            let shape = plan.shape(&prime).unwrap();
            let setting = Setting::new(&prime, shape, backend);
            let field = &setting.field;
            let draw = |_| {
                let signs = SignVector::from_bools((0..r).map(|_| rng.bool())).unwrap();
                let powers = field.powers(prime.generator() as u16).zip(signs.as_bools());
                (
                    field.with_inverse_roots(
                        powers.map(|(y, &minus)| if minus { field.neg(y) } else { y }),
                    ),
                    signs,
                )
            };
            let Some((a, signs)) = (0..20 * p)
                .map(draw)
                .find(|(a, _)| (a[1] == 0) == (round % 2 == 0))
            else {
                continue;
            };
            let search = Search::new(&setting, &a[..shape.known.min(a.len())], &stop).unwrap();
            let fixed = guesses.saturating_sub(2);
            let first = (0..fixed)
                .map(|n| u64::from(signs.as_bools()[n]) << n)
                .sum();
            let found = search
                .run(&setting, first, fixed, &mut Vec::new(), &stop)
                .unwrap();
            assert!(found.vectors.contains(&signs), "p = {p}, {plan:?}, {signs}");
            tried[round % 2] += 1;
        }
    }
    assert!(tried.iter().all(|&count| count >= 15), "{tried:?}");
}

#[test]
fn a_vector_planted_at_the_largest_prime_comes_back() {
    let (prime, stop, mut rng) = (
        Prime::try_from(32749).unwrap(),
        Stop::default(),
        fastrand::Rng::with_seed(7),
    );
    let shape = DecodePlan::of(5457, 1, 1).shape(&prime).unwrap();
    let setting = Setting::new(&prime, shape, backends().last().unwrap());
    let (field, signs) = (
        &setting.field,
        SignVector::from_bools((0..shape.r).map(|_| rng.bool())).unwrap(),
    );
    let powers = field.powers(prime.generator() as u16).zip(signs.as_bools());
    let a =
        field.with_inverse_roots(powers.map(|(y, &minus)| if minus { field.neg(y) } else { y }));
    let search = Search::new(&setting, &a[..shape.known], &stop).unwrap();
    assert!(
        search
            .run(
                &setting,
                signs.as_bools()[0].into(),
                1,
                &mut Vec::new(),
                &stop
            )
            .unwrap()
            .vectors
            .contains(&signs)
    );
}

#[test]
fn below_the_tonelli_shanks_depth_it_lists_what_the_join_counts() {
    let context = Context::new(&Options::new()).unwrap();
    for (p, depth, guesses, known) in [
        (61, 4, 11, Some(124)),
        (17, 1, 2, Some(16)),
        (41, 2, 9, Some(640)),
        (29, 1, 7, None),
        (37, 2, 7, None),
        (53, 3, 11, None),
    ] {
        let sums = whole(p);
        let counting = JoinPlan::new(&sums, None, Some(0));
        let (join, units) = (
            Join::new(&sums, &counting, &context, &Stop::default()).unwrap(),
            counting.units(&sums),
        );
        let expected = context.sum(&join, "", units, 0..units).unwrap().counts[depth].clone();
        assert!(known.is_none_or(|known: u32| expected == known.into()));
        for backend in backends() {
            // Each listed vector has the depth by definition, so equal numbers mean equal sets.
            let (found, _) = list(
                &sums,
                &tightest(&sums.prime, depth, guesses).unwrap(),
                backend,
            );
            assert_eq!(expected, found.len().into(), "p = {p}");
        }
    }
}

#[test]
fn the_quick_test_rejects_nearly_every_guess() {
    for (p, mu, guesses) in [(61, 3, 5), (157, 5, 7), (317, 9, 9), (317, 10, 8)] {
        let sums = whole(p);
        let (found, survivors) = list(
            &sums,
            &DecodePlan::of((p as usize - 13) / 8, mu, guesses),
            backends().last().unwrap(),
        );
        assert_eq!(found.len(), 4);
        assert!(survivors <= 2 + (1 << guesses) / 8, "p = {p}: {survivors}");
    }
}

#[test]
fn the_inequality_counts_the_spare_dimensions() {
    let mut checked = 0;
    for prime in [5, 13, 41, 61, 509].map(|p| Prime::try_from(p).unwrap()) {
        for (depth, mu, guesses) in
            (0..90).flat_map(|m| (1..14).flat_map(move |mu| (0..14).map(move |g| (m, mu, g))))
        {
            let Some(shape) = DecodePlan::of(depth, mu, guesses).shape(&prime) else {
                continue;
            };
            let conditions = (0..shape.rank())
                .map(|j| shape.conditions(j))
                .sum::<usize>()
                + guesses * shape.per_guess();
            let slack = shape.known * shape.rank() - 1 - (shape.r - guesses) * (mu + 1);
            assert_eq!(
                2 * (shape.rank() * (shape.bound + 1) - conditions),
                mu * slack
            );
            checked += 1;
        }
    }
    assert!(checked > 1000);
}
