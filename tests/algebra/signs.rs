//! The flip shift, orbits and alternating order, against their definitions.

use sqrtpoly::SignVector;

use crate::support::*;

fn flip_shift(signs: &SignVector) -> SignVector {
    let (first, rest) = signs.as_bools().split_first().unwrap();
    SignVector::from_bools(rest.iter().copied().chain([!first])).unwrap()
}

#[test]
fn orbits_follow_the_definition() {
    for signs in (1..=12).chain([15]).flat_map(every_vector) {
        let next = |last: &SignVector| Some(flip_shift(last)).filter(|next| *next != signs);
        let orbit: Vec<_> = std::iter::successors(Some(signs.clone()), next).collect();
        assert_eq!(signs.orbit().collect::<Vec<_>>(), orbit);
        assert_eq!(2 * signs.alternating_order(), orbit.len());
        assert_eq!(Some(&signs.orbit_representative()), orbit.iter().min());
        assert_eq!(Some(&signs.flip_shift(-1)), orbit.last());
        assert_eq!(signs.flip_shift(1001), orbit[1001 % orbit.len()]);
    }
}

#[test]
fn every_spelling_gives_the_same_signs() {
    for text in [
        "++-+",
        "1,1,-1,1",
        "(1, 1, −1, +1)",
        "[1 1 -1 1]",
        "{+,+,–,+}",
        "\u{feff}++\r\n-+\r\n",
        "1\n1\n-1\n1",
    ] {
        assert_eq!(
            text.parse::<SignVector>().unwrap().to_string(),
            "++-+",
            "{text}"
        );
    }
    for text in [
        "", "()", "1,0,1", "11", "+-x", "1,-", "(1,1", "1,1)", "1.0", "+ - 1",
    ] {
        assert!(text.parse::<SignVector>().is_err(), "{text}");
    }
}
