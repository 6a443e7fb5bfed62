//! The roots in `F_p[[x]]` of a polynomial Q(x, z), by the method of Roth and Ruckenstein.
//!
//! If z = c + x·z′ is a root and x does not divide Q, then Q(0, c) = 0 and z′ is a root of
//! Q(x, c + x·z). Nothing is divided by a derivative, so a multiple root is found like any other; it
//! only uses up the precision of Q faster.

use super::arithmetic::Field;
use crate::Result;
use crate::field::simd::vectorize;
use crate::run::Stop;

/// A list that holds the first `len` coefficients of every root whose constant is among `starts`.
/// `q` has the coefficient of each power of z, as series of one length. `None` means that they are
/// too short to tell.
pub(super) fn roots(
    field: &Field,
    q: Vec<Vec<u16>>,
    starts: &[u16],
    len: usize,
    stop: &Stop,
) -> Result<Option<Vec<Vec<u16>>>> {
    let (mut open, mut found) = (vec![(Vec::new(), q)], Vec::new());
    while let Some((root, mut q)) = open.pop() {
        stop.check()?;
        if root.len() == len {
            found.push(root);
            continue;
        }
        let Some(order) = q
            .iter()
            .filter_map(|series| series.iter().position(|&c| c != 0))
            .min()
        else {
            return Ok(None);
        };
        q.iter_mut().for_each(|series| drop(series.drain(..order)));
        let degree = q.iter().rposition(|series| series[0] != 0).unwrap_or(0);
        let at_zero: Vec<u16> = q[..=degree].iter().map(|series| series[0]).collect();
        let candidates = (0..field.p).filter(|c| !root.is_empty() || starts.contains(c));
        for c in candidates.filter(|&c| field.eval(&at_zero, c) == 0) {
            open.push(([&root[..], &[c]].concat(), substitute(field, q.clone(), c)));
        }
    }
    Ok(Some(found))
}

/// Q(x, c + x·z), to the same precision.
fn substitute(field: &Field, mut q: Vec<Vec<u16>>, c: u16) -> Vec<Vec<u16>> {
    q.truncate(
        q.iter()
            .rposition(|series| series.iter().any(|&c| c != 0))
            .map_or(0, |last| last + 1),
    );
    vectorize!(field.backend, |_| {
        for done in 0..q.len() {
            for k in (done + 1..q.len()).rev() {
                let (low, high) = q.split_at_mut(k);
                field.add_multiple(&mut low[k - 1], c, &high[0]);
            }
        }
    });
    for (k, series) in q.iter_mut().enumerate() {
        let k = k.min(series.len());
        series.rotate_right(k);
        series[..k].fill(0);
    }
    q
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::simd::backends;

    #[test]
    fn multiple_roots_and_close_roots_are_found() {
        let stop = &Stop::default();
        let planted = [
            vec![3, 1, 4, 1, 5],
            vec![3, 1, 4, 2, 0],
            vec![7, 0, 0, 0, 9],
        ];
        for field in backends().map(|backend| Field::new(13, backend)) {
            let product = |precision: usize| {
                let mut q = vec![super::super::arithmetic::resized(&[0, 0, 1], precision)];
                for root in [0, 0, 0, 1, 2, 2].map(|i| &planted[i]) {
                    q.insert(0, vec![0; precision]);
                    for k in 1..q.len() {
                        let term = field.multiply(&q[k], root, precision, stop).unwrap();
                        field.add_multiple(&mut q[k - 1], field.neg(1), &term);
                    }
                }
                q
            };
            let mut found = roots(&field, product(40), &[3, 7], 5, stop)
                .unwrap()
                .unwrap();
            found.sort();
            assert_eq!(found, planted);
            assert_eq!(roots(&field, product(12), &[3, 7], 5, stop).unwrap(), None);
        }
    }
}
