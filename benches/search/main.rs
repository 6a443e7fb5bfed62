//! Times the searches, as whole processes, against their baselines, and checks every answer.
//! `cargo bench --bench search` runs every part, and `-- join decode` only those named.
//! docs/benchmarks.md has the method.

mod answers;
mod memory;
mod process;

use answers::{assert_minimum, assert_witness, counts, known, listed, pair};
use process::{Run, best_of, sqrtpoly, with_state, yardstick};
use sqrtpoly::{Prime, PrimeList};

const PARTS: [(&str, fn()); 9] = [
    ("tree", tree),
    ("join", join),
    ("large", large),
    ("families", families),
    ("decode", decode),
    ("cliffs", cliffs),
    ("bounds", bounds),
    ("state", state),
    ("estimates", estimates),
];

fn show(name: &str, run: &Run) {
    println!("{name:52}{:>10.3} s{:>8.0} MB", run.seconds, run.megabytes);
}

fn figure(name: &str, value: f64, target: &str) {
    println!("  {name:50}{value:>10.2}   {target}");
}

fn degrees(p: u64, flags: &str, runs: usize) -> Run {
    let line = format!("degrees {p} {flags}");
    let run = best_of(runs, || sqrtpoly(&line));
    assert_eq!(counts(&run), known(p));
    show(&line, &run);
    run
}

/// The half sums that the join makes for `p`: both sides, less the symmetry.
fn half_sums(p: u64) -> f64 {
    2.0 * ((p - 1) as f64 / 4.0).exp2() / (p - 1) as f64
}

fn tree() {
    let ours = best_of(20, || sqrtpoly("min 113"));
    let tree = sqrtpoly("min 113 --method tree --time none");
    for (name, run) in [("min 113", &ours), ("min 113 --method tree", &tree)] {
        assert_minimum(run, 48, 672);
        show(name, run);
    }
    figure("times faster", tree.seconds / ours.seconds, "target 1000");
}

fn join() {
    for (p, target) in [(137, "target 5"), (149, "target 8")] {
        let ours = degrees(p, "--threads 2", 5);
        figure(
            "ns of a core for a half sum",
            2e9 * ours.seconds / half_sums(p),
            "",
        );
        if let Some(plain) = yardstick("join", &p.to_string()) {
            let rows: Vec<_> = plain.output.lines().map(|row| pair(row, ' ')).collect();
            assert_eq!(rows, known(p));
            show(&format!("yardstick: join {p}"), &plain);
            figure("times faster", plain.seconds / ours.seconds, target);
        }
        let alone = degrees(p, "--threads 1", 5);
        figure(
            "two threads against one",
            alone.seconds / ours.seconds,
            "target 1.8",
        );
    }
}

/// The seconds that all the units of `line` would take, from the difference of two of its shards.
fn sample(line: &str, parts: u32) -> f64 {
    let [long, short] = [parts, 4 * parts].map(|parts| {
        let line = format!("{line} --time none --shard 1/{parts}");
        let run = with_state(&line);
        show(&line, &run);
        run.seconds
    });
    (long - short) * f64::from(parts) / 0.75
}

/// Shards have no answer to check. tests/results.rs checks the whole runs.
fn large() {
    let small = degrees(149, "--threads 2", 2).seconds / half_sums(149);
    let cost = sample("degrees 173", 16) / half_sums(173);
    figure("ns of a core for a half sum at 173", 2e9 * cost, "");
    figure("against 149", cost / small, "target 1.5 at most");
    for (line, parts) in [("min 193", 64), ("degrees 193", 600)] {
        figure("core-hours for the whole", sample(line, parts) / 1800.0, "");
    }
}

fn families() {
    let table = include_str!("../../tests/data/families.csv");
    let mut keys: Vec<_> = table.lines().skip(1).map(|row| pair(row, ',')).collect();
    keys.dedup();
    let mut seconds = 0.0;
    for (p, order) in &keys {
        let run = sqrtpoly(&format!("degrees {p} --order {order}"));
        assert_eq!(counts(&run), listed(table, &format!("{p},{order}")));
        seconds += run.seconds;
    }
    println!(
        "{:52}{seconds:>10.3} s",
        format!("the {} reference families", keys.len())
    );
}

fn five_mod_eight(p: u64, runs: usize) -> Run {
    let run = best_of(runs, || sqrtpoly(&format!("min {p} --time none")));
    assert_minimum(&run, (3 * p + 1) / 8, 4);
    run
}

fn decode() {
    let ours = five_mod_eight(509, 5);
    show("min 509", &ours);
    if let Some(plain) = yardstick("decode", "509 62 12") {
        assert_eq!(plain.output.matches(" 0 undecided").count(), 2);
        show("yardstick: decode 509 62 12", &plain);
        figure("times faster", plain.seconds / ours.seconds, "target 4");
    }
    show("min 1021 --time none", &five_mod_eight(1021, 1));
}

fn primes(range: &str, residue: u64) -> Vec<u64> {
    let list: PrimeList = range.parse().unwrap();
    let small = |prime: Prime| u64::try_from(prime.value()).unwrap();
    list.iter()
        .map(small)
        .filter(|p| p % 8 == residue)
        .collect()
}

fn cliffs() {
    let times: Vec<_> = (primes("197..1021", 5).into_iter())
        .map(|p| (p, five_mod_eight(p, if p < 700 { 3 } else { 1 }).seconds))
        .collect();
    times
        .iter()
        .for_each(|(p, seconds)| print!("{p}: {seconds:.2} s  "));
    let steps = times.windows(2).map(|pair| pair[0].1 / pair[1].1);
    println!();
    figure(
        "worst time against the next larger prime",
        steps.fold(0.0, f64::max),
        "target 2 at most",
    );
}

fn bounds() {
    println!(
        "{:>6}{:>9}{:>7}{:>9}{:>9}",
        "p", "seconds", "bound", "bound/p", "witness"
    );
    for p in primes("233..449", 1).into_iter().chain([4001]) {
        let run = sqrtpoly(&format!("min {p} --time 30s"));
        assert_witness(&run);
        let (bound, degree) = (run.number("lower_bound"), run.number("degree"));
        assert!(bound <= degree);
        println!(
            "{p:>6}{:>9.1}{bound:>7}{:>9.4}{degree:>9}",
            run.seconds,
            bound / p as f64
        );
    }
}

/// A tiny job shows the cost of saving, which a long one hides in its noise.
fn state() {
    let with = best_of(20, || with_state("degrees 41"));
    let without = best_of(20, || sqrtpoly("degrees 41"));
    assert_eq!([counts(&with), counts(&without)], [known(41), known(41)]);
    let saves = with.seconds - without.seconds;
    figure("ms for the first and the last save", 1e3 * saves, "");
    figure(
        "the same in % of the 2 s between saves",
        50.0 * saves,
        "target 1 at most",
    );
}

fn estimates() {
    for line in [
        "degrees 137",
        "degrees 149",
        "degrees 149 --memory 40M",
        "min 149 --method join",
        "min 157 --method join",
        "min 101 --method tree",
        "degrees 641 --ts",
        "halfsum 1009 1 3 5",
        "min 1021",
        "min 257 --at-least 100",
    ] {
        let estimate = sqrtpoly(&format!("{line} --estimate")).number("seconds");
        let run = sqrtpoly(&format!("{line} --time none"));
        show(line, &run);
        figure(
            "time against the estimate",
            run.seconds / estimate,
            "target 0.5 to 2",
        );
    }
}

fn main() {
    let chosen: Vec<_> = std::env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with('-'))
        .collect();
    for name in &chosen {
        assert!(
            PARTS.iter().any(|part| part.0 == name),
            "there is no part {name}"
        );
    }
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|arg| arg == name) {
            println!("\n== {name}");
            part();
        }
    }
}
