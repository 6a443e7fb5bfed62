//! The least degree over p, against p.

use std::collections::BTreeMap;
use std::path::PathBuf;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::canvas::{Axis, Mark, Picture, Series, log2, round_numbers};
use super::records::{Layout, Record};
use crate::cli::input::within;
use crate::field::scan::brief;
use crate::{DegreeBounds, Error, Minimum, Prediction, Prime, Result, Status};

const LAYOUT: Layout = Layout {
    command: "min",
    fields: &["p", "status", "degree", "lower_bound"],
};

/// The least ratio on the axis. Only p = 3, with its constants, lies below.
const FLOOR: f64 = 0.18;

/// What is known of one prime's least degree.
#[derive(Clone)]
pub(super) struct Point {
    pub(super) prime: Prime,
    proved: bool,
    lower: BigUint,
    upper: BigUint,
}

/// The points of `files`, by p. Results for the same prime are combined.
pub(super) fn read(files: &[PathBuf]) -> Result<BTreeMap<BigUint, Point>> {
    let mut points = BTreeMap::new();
    for path in files {
        LAYOUT.read(path, |record| {
            let point = Point::read(record)?;
            points
                .entry(point.prime.value().clone())
                .or_insert_with(|| point.clone())
                .narrow(point)
        })?;
    }
    Ok(points)
}

impl From<Minimum> for Point {
    fn from(minimum: Minimum) -> Self {
        Self {
            proved: matches!(minimum.status, Status::Proved { .. }),
            lower: minimum.lower_bound().clone(),
            upper: minimum.degree,
            prime: minimum.prime,
        }
    }
}

impl Point {
    fn read(record: &Record) -> Result<Self> {
        let prime = Prime::new(record.exact("p")?).map_err(within("p"))?;
        let proved = match record.text("status")?.to_ascii_lowercase().as_str() {
            "proved" => true,
            "bounded" => false,
            other => {
                let other = brief(&other.escape_debug());
                return Err(Error::Input(format!(
                    "status: `{other}` is neither `proved` nor `bounded`"
                )));
            }
        };
        let (upper, lower) = (record.exact("degree")?, record.exact("lower_bound")?);
        let least = DegreeBounds::of_minimum(&prime).lower;
        let cause = if upper < least || upper >= *prime.r() {
            format!("is impossible for p = {}", brief(&prime))
        } else if lower > upper {
            format!("is below the lower bound {}", brief(&lower))
        } else if proved && lower != upper {
            format!("is called proved, but the lower bound is {}", brief(&lower))
        } else {
            let lower = lower.max(least);
            return Ok(Self {
                prime,
                proved,
                lower,
                upper,
            });
        };
        Err(Error::Input(format!(
            "the degree {} {cause}",
            brief(&upper)
        )))
    }

    fn narrow(&mut self, other: Self) -> Result<()> {
        if other.lower > self.upper || other.upper < self.lower {
            return Err(Error::Input(format!(
                "this contradicts an earlier result for p = {}",
                brief(&self.prime)
            )));
        }
        self.proved |= other.proved;
        self.lower = other.lower.max(self.lower.clone());
        self.upper = other.upper.min(self.upper.clone());
        Ok(())
    }
}

/// The picture of one or more points.
pub(super) fn picture(points: &[Point]) -> Picture {
    let (x, position) = prime_axis(points);
    let series = |name, mark| Series {
        name,
        mark,
        points: Vec::new(),
    };
    let mut proved = series("proved minimum", Mark::Dot);
    let mut bounded = series("lower bound to best known", Mark::Interval);
    let mut tonelli_shanks = series("Tonelli–Shanks degree", Mark::Diamond);
    let mut heuristic = series("heuristic", Mark::Cross);
    let mut below = series("p = 3, degree 0", Mark::Arrow);
    for point in points {
        let p = point.prime.value();
        let x = position(p);
        let ratio = |degree| (log2(degree) - log2(p)).exp2();
        if ratio(&point.upper) < FLOOR {
            below.points.push((x, FLOOR + 0.005, FLOOR + 0.005));
            continue;
        }
        let known = if point.proved {
            &mut proved
        } else {
            &mut bounded
        };
        known
            .points
            .push((x, ratio(&point.lower), ratio(&point.upper)));
        let prediction = Prediction::new(&point.prime);
        for (series, degree) in [
            (&mut tonelli_shanks, &prediction.bounds.upper),
            (&mut heuristic, &prediction.minimum),
        ] {
            series.points.push((x, ratio(degree), ratio(degree)));
        }
    }
    let ticks = (4..=10).map(|n| f64::from(n) / 20.0);
    Picture {
        title: "The least degree of a polynomial that computes square roots modulo p".into(),
        x,
        y: Axis {
            label: "degree / p".into(),
            range: FLOOR..0.515,
            ticks: ticks.map(|y| (y, format!("{y:.2}"))).collect(),
        },
        rules: vec![(1.0 / 3.0, "1/3"), (3.0 / 8.0, "3/8"), (0.5, "1/2")],
        series: vec![proved, bounded, tonelli_shanks, heuristic, below],
    }
}

/// The axis and a prime's place on it: p itself, or log₂ p where the primes differ widely in size.
fn prime_axis(points: &[Point]) -> (Axis, fn(&BigUint) -> f64) {
    let extent = |position: fn(&BigUint) -> f64| {
        let places = points.iter().map(|point| position(point.prime.value()));
        places.fold((f64::INFINITY, 0.0), |(least, most), x| {
            (x.min(least), x.max(most))
        })
    };
    let (least, most) = extent(log2);
    let (label, position): (_, fn(&BigUint) -> f64) =
        if most < 14.0 || (most < 33.0 && most - least < 7.0) {
            ("prime p", |p| {
                p.to_f64().expect("every number has a nearest double")
            })
        } else {
            ("size of the prime p in bits, log₂ p", log2)
        };
    let (least, most) = extent(position);
    let margin = ((most - least) / 60.0).max(1.0);
    let range = least - margin..most + margin;
    let ticks = round_numbers(&range, if most < 1e6 { 12 } else { 7 }).filter(|&x| x >= 0);
    let ticks = ticks.map(|x| (x as f64, x.to_string())).collect();
    (
        Axis {
            label: label.into(),
            range,
            ticks,
        },
        position,
    )
}
