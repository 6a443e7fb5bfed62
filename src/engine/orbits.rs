//! Numbers the orbits of F_p^b under v_j → u^(k_j)·v_j, for u in a cyclic group of units.
//!
//! The first coordinate is 0, which the whole group fixes, or a power of the generator, one for each
//! coset of the k-th powers. What fixes it acts on the remaining coordinates in the same way.

use num_integer::Integer;

use crate::field::Fp;

pub(crate) struct Orbits {
    field: Fp,
    generator: u64,
    order: u64,
    exponents: Vec<u64>,
}

impl Orbits {
    /// `generator` is a primitive root, and `order` the size of the group.
    pub(crate) fn new(p: u64, generator: u64, order: u64, exponents: &[u64]) -> Self {
        Self {
            field: Fp::new(p),
            generator,
            order,
            exponents: exponents.to_vec(),
        }
    }

    pub(crate) fn p(&self) -> u64 {
        self.field.p
    }

    /// The number of orbits, or `u64::MAX` if there are more.
    pub(crate) fn len(&self) -> u64 {
        self.count(&self.exponents, self.order)
    }

    fn count(&self, exponents: &[u64], order: u64) -> u64 {
        let [k, rest @ ..] = exponents else { return 1 };
        let fixing = k.gcd(&order);
        let cosets = (self.field.p - 1) / (order / fixing);
        let free = self.count(rest, order);
        let fixed = if fixing == order {
            free
        } else {
            self.count(rest, fixing)
        };
        cosets.saturating_mul(fixed).saturating_add(free)
    }

    /// One point of orbit number `index`, and the size of that orbit.
    pub(crate) fn get(&self, mut index: u64) -> (Vec<u64>, u64) {
        let mut order = self.order;
        let point = (1..).zip(&self.exponents).map(|(next, k)| {
            let rest = &self.exponents[next..];
            let Some(later) = index.checked_sub(self.count(rest, order)) else {
                return 0;
            };
            order = k.gcd(&order);
            let coset;
            (coset, index) = later.div_rem(&self.count(rest, order));
            self.field.pow(self.generator, coset)
        });
        (point.collect(), self.order / order)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn the_orbits_tile_the_space() {
        for (p, generator, order) in [(13, 2, 12), (31, 3, 30), (37, 2, 12), (19, 2, 2), (7, 3, 1)]
        {
            let (field, exponents) = (Fp::new(p), [3, 5, 9]);
            let orbits = Orbits::new(p, generator, order, &exponents);
            let mut seen = HashSet::new();
            for (point, size) in (0..orbits.len()).map(|index| orbits.get(index)) {
                let units = field
                    .powers(field.pow(generator, (p - 1) / order))
                    .take(order as usize);
                let moved = |u| [0, 1, 2].map(|j| field.mul(point[j], field.pow(u, exponents[j])));
                assert_eq!(
                    units.filter(|&u| seen.insert(moved(u))).count() as u64,
                    size
                );
            }
            assert_eq!(seen.len() as u64, p.pow(3));
        }
    }
}
