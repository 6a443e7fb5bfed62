//! One prime's distribution of degrees against the expected numbers, on a logarithmic scale.

use std::f64::consts::LOG10_2;

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::canvas::{Axis, Mark, Picture, Series, log2, round_numbers};
use super::distribution::Counts;
use crate::Family;
use crate::field::scan::{SUPERSCRIPTS, brief};

/// Degrees from here on are too long to label an axis.
const MAX_LABEL: u64 = 10_000_000;

/// The picture of a distribution that has one or more rows.
pub(super) fn picture(Counts { scope, mut rows }: Counts) -> Picture {
    let family = scope.family();
    // A table lists only the degrees that occur, so those that are merely expected are added.
    for (degree, expected) in family.expected_counts(&scope.total().unwrap_or_default()) {
        rows.entry(degree).or_insert((BigUint::ZERO, expected));
    }
    let top = family.top_degree();
    let place = |degree: &BigUint| {
        -((&top - degree) / family.step())
            .to_f64()
            .expect("every number has a nearest double")
    };
    let decades = |n| log2(n) * LOG10_2;
    let numbers = rows
        .values()
        .flat_map(|(count, expected)| [count, expected]);
    let highest = numbers.map(decades).fold(1.0, f64::max).ceil();
    // Zero has no logarithm, so it gets a line of its own below 1.
    let zero = -(highest / 10.0).max(0.5);
    let series = |name, mark, pick: fn(&(BigUint, BigUint)) -> &BigUint| {
        let point = |(degree, numbers)| {
            let y = Some(pick(numbers))
                .filter(|n| !n.is_zero())
                .map_or(zero, decades);
            (place(degree), y, y)
        };
        Series {
            name,
            mark,
            points: rows.iter().map(point).collect(),
        }
    };
    let powers = round_numbers(&(0.0..highest), 12).map(|k| (k as f64, power_of_ten(k)));
    Picture {
        title: format!(
            "The degrees of {} modulo {}",
            scope.name(),
            brief(family.prime())
        ),
        x: degree_axis(&family, rows.keys().map(place).fold(0.0, f64::min)),
        y: Axis {
            label: "number of polynomials (logarithmic scale)".into(),
            range: 1.5 * zero..highest - zero / 2.0,
            ticks: powers.chain([(zero, "0".into())]).collect(),
        },
        rules: Vec::new(),
        series: vec![
            series("counted", Mark::Dot, |numbers| &numbers.0),
            series("expected", Mark::Diamond, |numbers| &numbers.1),
        ],
    }
}

/// An axis whose unit is the family's step, from `lowest` up to the top degree at 0.
fn degree_axis(family: &Family, lowest: f64) -> Axis {
    let margin = (-lowest / 50.0).max(0.5);
    let range = lowest - margin..margin;
    let short = family
        .top_degree()
        .to_u64()
        .filter(|&top| top < MAX_LABEL)
        .zip(family.step().to_u64());
    let (label, ticks) = match short {
        Some((top, 1)) => {
            let degrees = round_numbers(&(top as f64 + lowest..top as f64), 24);
            (
                "degree".into(),
                degrees
                    .map(|degree| (degree as f64 - top as f64, degree.to_string()))
                    .collect(),
            )
        }
        _ => {
            let name = |n: i64| {
                short
                    .map_or(n, |(top, step)| top as i64 + n * step as i64)
                    .to_string()
            };
            let label = if short.is_some() {
                "degree"
            } else {
                "degree, in the family's steps from its top degree"
            };
            (
                label.into(),
                round_numbers(&(lowest..0.0), 14)
                    .map(|n| (n as f64, name(n)))
                    .collect(),
            )
        }
    };
    Axis {
        label,
        range,
        ticks,
    }
}

fn power_of_ten(exponent: i64) -> String {
    let raised = |digit: u8| SUPERSCRIPTS[usize::from(digit - b'0')];
    match exponent {
        0 => "1".into(),
        1 => "10".into(),
        _ => "10"
            .chars()
            .chain(exponent.to_string().bytes().map(raised))
            .collect(),
    }
}
