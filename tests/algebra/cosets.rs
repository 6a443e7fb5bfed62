//! Cosets, gluing and the tree.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use sqrtpoly::{BigUint, Coset, Error, Family, Polynomial, Prime, Tree};

use crate::support::*;

fn cosets(p: &Prime) -> Vec<Coset> {
    let r = small(p.r());
    (1..=r)
        .flat_map(|size| (0..r / size).filter_map(move |index| Coset::new(p, size, index).ok()))
        .collect()
}

fn elements(p: &Prime, coset: &Coset) -> Vec<BigUint> {
    (1..p.to_u64().unwrap())
        .map(big)
        .filter(|a| coset.contains(a))
        .collect()
}

fn prime_and_coset() -> impl Strategy<Value = (Prime, Coset)> {
    (select(primes("3..200")), any::<Index>(), any::<Index>()).prop_map(|(p, size, index)| {
        let r = small(p.r());
        let size = *size.get(&Vec::from_iter(
            (1..=r).filter(|&size| r.is_multiple_of(size)),
        ));
        let coset = Coset::new(&p, size, index.index(r / size)).unwrap();
        (p, coset)
    })
}

fn drops(tree: &Tree) -> bool {
    tree.degree_drops() || tree.children.iter().any(drops)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn inversion_on_a_coset_gives_the_chosen_roots((p, coset) in prime_and_coset(), seed: u64) {
        let signs = random_signs(small(coset.size()), seed);
        let f = coset.polynomial(&signs)?;
        prop_assert!(f.degree().unwrap() < *coset.size());
        for (n, &minus) in signs.as_bools().iter().enumerate() {
            let exponent = coset.index() + p.r() / coset.size() * n;
            let root = big(p.primitive_root().unwrap()).modpow(&exponent, p.value());
            prop_assert!(coset.contains(&root.pow(2)));
            prop_assert_eq!(f.eval(&root.pow(2)), signed(minus, root, &p));
        }
    }

    #[test]
    fn carrying_keeps_the_signs((p, coset) in prime_and_coset(), seed: u64) {
        let signs = random_signs(small(coset.size()), seed);
        let subgroup = Coset::new(&p, coset.size().clone(), 0u8)?;
        let (f, g) = (subgroup.polynomial(&signs)?, coset.polynomial(&signs)?);
        prop_assert_eq!(&subgroup.carry(&f, &coset)?, &g);
        prop_assert_eq!(coset.carry(&g, &subgroup)?, f);
    }

    #[test]
    fn gluing_undoes_splitting((p, coset) in prime_and_coset(), seed: u64) {
        let f = coset.polynomial(&random_signs(small(coset.size()), seed))?;
        let Some([first, second]) = coset.halves() else {
            prop_assert!(coset.glue(&f, &f).is_err());
            return Ok(());
        };
        let (f0, f1) = (first.restrict(&f)?, second.restrict(&f)?);
        for (half, piece) in [(&first, &f0), (&second, &f1)] {
            prop_assert!(elements(&p, half).iter().all(|a| coset.contains(a) && piece.eval(a) == f.eval(a)));
        }
        prop_assert_eq!(coset.glue(&f0, &f1)?, f);
    }

    #[test]
    fn the_quick_question_agrees_with_the_tree(p in select(primes("13 17 41 73 89 97 113 193")), seed: u64) {
        let f = Family::whole(&p).polynomial(&random_signs(small(p.r()), seed))?;
        prop_assert_eq!(f.drops_before_last_gluing()?, f.tree()?.children.iter().any(drops));
    }
}

#[test]
fn the_bounds_hold_on_every_small_coset() {
    for p in primes("3..100") {
        for coset in cosets(&p)
            .iter()
            .filter(|coset| small(coset.size()) <= 10 && small(coset.index()) < 2)
        {
            let degrees = every_vector(small(coset.size()))
                .map(|signs| coset.polynomial(&signs).unwrap().degree());
            let (least, bounds) = (degrees.min().flatten().unwrap(), coset.degree_bounds());
            assert!(bounds.lower <= least && least <= bounds.upper, "{coset:?}");
            if let Some(monomial) = coset.monomial() {
                assert!(
                    elements(&p, coset)
                        .iter()
                        .all(|a| is_right_at(&monomial, a))
                );
                assert_eq!(
                    (monomial.degree(), &least),
                    (Some(bounds.lower.clone()), &bounds.lower)
                );
            }
        }
    }
}

#[test]
fn tonelli_shanks_is_glued_from_monomials() {
    fn glued(coset: &Coset) -> Polynomial {
        match coset.halves() {
            Some([first, second]) => coset.glue(&glued(&first), &glued(&second)).unwrap(),
            None => coset.monomial().unwrap(),
        }
    }
    for p in primes("3..120 257 2^64-95 2^64+81 2^255-19") {
        let family = Family::tonelli_shanks(&p);
        let signs = family.all_plus().unwrap();
        let f = glued(&Coset::whole(&p));
        assert_eq!(family.polynomial(&signs.flip_shift(1)), Ok(f.flip_shift()));
        assert_eq!(family.polynomial(&signs), Ok(f), "p = {p}");
    }
}

#[test]
fn the_minimal_example_of_the_paper_drops_only_at_the_last_gluing() {
    let text = "15x^17+32x^16+4x^15+12x^14+37x^13+25x^12+5x^11+x^10+x^9+x^8+9x^6+29x^5+6x^4+36x^3+7x^2+33x+35";
    let f = Polynomial::parse(&prime(41), text).unwrap();
    let tree = f.tree().unwrap();
    assert_eq!(
        (f.computes_square_roots(), f.drops_before_last_gluing()),
        (Ok(true), Ok(false))
    );
    assert_eq!(
        (tree.degree_drops(), tree.degree_without_drop()),
        (true, Some(big(19)))
    );
    assert_eq!(
        tree.children[0].children[0].polynomial.to_string(),
        "19x^4 + 33x^3 + 6x^2 + 38x + 28"
    );
}

#[test]
fn a_minimal_polynomial_for_89_drops_earlier() {
    let signs = "+++++-+-+++--+-++--+-+-+---++--+-+-+-+--++++"
        .parse()
        .unwrap();
    let f = Family::whole(&prime(89)).polynomial(&signs).unwrap();
    assert_eq!(
        (f.degree(), f.drops_before_last_gluing()),
        (Some(big(38)), Ok(true))
    );
    for leaf in &f.tree().unwrap().children[0].children {
        assert_eq!(leaf.polynomial.terms().next(), Some((big(10), big(59))));
    }
}

#[test]
fn a_tall_tree_is_refused() {
    let f = Polynomial::parse(&prime("2^224-2^96+1"), "x^-1").unwrap();
    assert!(matches!(
        (f.tree(), f.drops_before_last_gluing()),
        (Err(Error::Limit(_)), Err(Error::Limit(_)))
    ));
}
