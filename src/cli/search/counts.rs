//! Writes distributions, half-sum counts and estimates.

use std::io::Write;

use num_bigint::BigUint;
use serde::Serialize;
use serde_json::json;

use crate::cli::output::{Format, Outcome, Output, Quoted};
use crate::cli::table::Table;
use crate::run::{describe_bytes, describe_seconds};
use crate::{Distribution, Estimate, Family, HalfSumCount, Prime, Question, Row};

#[derive(Serialize)]
struct DistributionRecord<'a> {
    p: Quoted<&'a Prime>,
    order: Option<Quoted<&'a BigUint>>,
    total: Quoted<&'a BigUint>,
    method: &'a str,
    rows: Vec<RowRecord<'a>>,
    absent: Vec<RowRecord<'a>>,
}

#[derive(Serialize)]
struct RowRecord<'a> {
    degree: Quoted<&'a BigUint>,
    count: Quoted<&'a BigUint>,
    expected: Quoted<&'a BigUint>,
}

fn records(rows: &[Row]) -> Vec<RowRecord<'_>> {
    rows.iter()
        .map(|row| RowRecord {
            degree: Quoted(&row.degree),
            count: Quoted(&row.count),
            expected: Quoted(&row.expected),
        })
        .collect()
}

fn cells(row: &Row) -> [String; 3] {
    [&row.degree, &row.count, &row.expected].map(ToString::to_string)
}

pub(super) fn write_distribution(distribution: &Distribution, out: &mut Output) -> Outcome {
    let Distribution {
        prime,
        order,
        total,
        rows,
        absent,
        method,
    } = distribution;
    match out.format {
        Format::Json => out.json(&DistributionRecord {
            p: Quoted(prime),
            order: order.as_ref().map(Quoted),
            total: Quoted(total),
            method,
            rows: records(rows),
            absent: records(absent),
        }),
        Format::Csv => rows.iter().try_for_each(|row| {
            let [degree, count, expected] = cells(row);
            let order = order.as_ref().map(ToString::to_string).unwrap_or_default();
            out.csv_row(
                &["p", "degree", "count", "expected", "order"],
                &[prime.to_string(), degree, count, expected, order],
            )
        }),
        _ => {
            let title = match order {
                None => format!("all 2^{} polynomials", prime.r()),
                Some(order) if order == Family::tonelli_shanks(prime).order() => {
                    format!("the 2^{order} Tonelli–Shanks polynomials")
                }
                Some(order) => format!("the {total} polynomials of alternating order {order}"),
            };
            out.heading(prime, &title)?;
            let mut shown: Vec<_> = rows.iter().chain(absent).collect();
            shown.sort_by_key(|row| &row.degree);
            let mut table = Table::new(
                &format!("degrees_{prime}"),
                &["degree", "count", "expected"],
            );
            shown.into_iter().for_each(|row| table.push(cells(row)));
            out.table(&table)
        }
    }
}

pub(super) fn write_half_sums(sums: &HalfSumCount, out: &mut Output) -> Outcome {
    #[derive(Serialize)]
    struct Record<'a> {
        p: Quoted<&'a Prime>,
        count: &'a str,
        length: usize,
        exponents: &'a [u64],
        method: &'a str,
    }
    let HalfSumCount {
        prime,
        length,
        exponents,
        count,
        method,
    } = sums;
    let (count, listed) = (
        count.to_string(),
        exponents.iter().map(u64::to_string).collect::<Vec<_>>(),
    );
    match out.format {
        Format::Json => {
            return out.json(&Record {
                p: Quoted(prime),
                count: &count,
                length: *length,
                exponents,
                method,
            });
        }
        Format::Csv => {
            let row = [
                prime.to_string(),
                count,
                length.to_string(),
                listed.join(" "),
                method.to_string(),
            ];
            return out.csv_row(&["p", "count", "length", "exponents", "method"], &row);
        }
        _ => out.heading(
            prime,
            &format!(
                "vectors of {length} signs whose half sums vanish at k = {} (mod {})",
                listed.join(", "),
                2 * length
            ),
        )?,
    }
    Ok(match out.format {
        Format::Gp => writeln!(out, "count = {count};"),
        Format::Sage => writeln!(out, "count = {count}"),
        Format::Latex => writeln!(out, "${count}$"),
        _ => writeln!(out, "count   {count}\nmethod  {method}"),
    }?)
}

pub(super) fn write_estimate(
    question: &Question,
    estimate: &Estimate,
    out: &mut Output,
) -> Outcome {
    let Estimate {
        method,
        seconds,
        core_seconds,
        bytes,
        units,
    } = *estimate;
    let (p, units) = (question.prime().to_string(), units.to_string());
    match out.format {
        Format::Json => out.json(&json!({
            "p": p, "method": method, "seconds": seconds, "core_seconds": core_seconds, "bytes": format!("{bytes:.0}"), "units": units,
        })),
        Format::Csv => out.csv_row(
            &["p", "method", "seconds", "core_seconds", "bytes", "units"],
            &[p, method.into(), format!("{seconds:.3}"), format!("{core_seconds:.3}"), format!("{bytes:.0}"), units],
        ),
        _ => {
            out.heading(question.prime(), "an estimate for an exact answer")?;
            out.fields(&[
                ("method", method.into()),
                ("time", describe_seconds(seconds)),
                ("on one core", describe_seconds(core_seconds)),
                ("memory", describe_bytes(bytes)),
                ("units", units),
            ])
        }
    }
}
