//! What a unit of work finds. Tallies add in any order to the same total.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use serde_with::{DisplayFromStr, serde_as};

use crate::SignVector;

#[serde_as]
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    /// Counters, which add entry by entry. Each engine says what they count.
    #[serde_as(as = "Vec<DisplayFromStr>")]
    pub(crate) counts: Vec<BigUint>,
    /// The largest depth at which a vector was listed.
    pub(crate) depth: usize,
    /// The least vector of each orbit listed at that depth.
    #[serde_as(as = "BTreeSet<DisplayFromStr>")]
    pub(crate) orbits: BTreeSet<SignVector>,
}

impl Tally {
    pub(crate) fn count(&mut self, index: usize, amount: impl Into<BigUint>) {
        if self.counts.len() <= index {
            self.counts.resize(index + 1, BigUint::ZERO);
        }
        self.counts[index] += amount.into();
    }

    /// Lists the orbit of `signs`, unless deeper ones are known.
    pub(crate) fn list(&mut self, depth: usize, signs: &SignVector) {
        if self.make_room(depth) {
            self.orbits.insert(signs.orbit_representative());
        }
    }

    pub(crate) fn add(&mut self, other: Self) {
        for (index, amount) in other.counts.into_iter().enumerate() {
            self.count(index, amount);
        }
        if self.make_room(other.depth) {
            self.orbits.extend(other.orbits);
        }
    }

    /// Drops what is shallower than `depth`, and says whether `depth` is now the largest.
    fn make_room(&mut self, depth: usize) -> bool {
        let order = depth.cmp(&self.depth);
        if order == Ordering::Greater {
            self.depth = depth;
            self.orbits.clear();
        }
        order != Ordering::Less
    }
}
