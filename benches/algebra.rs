//! Times the commands against their targets, then the library's stages at two sizes each, and
//! checks every answer. Run it with `cargo bench --bench algebra`.
//!
//! Near-linear work shows as a cost near 10x for ten times the terms. Each size runs in a process
//! of its own, so that the peak of its memory is its own; that figure needs Linux.

#[path = "search/memory.rs"]
mod memory;

use std::fs::File;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use sqrtpoly::{BigUint, Family, Polynomial, Prime, SignVector, Verdict};

const COLUMNS: [&str; 5] = ["build s", "write s", "read s", "check s", "peak MB"];

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

fn family(kind: &str, p: &str) -> Family {
    let prime: Prime = p.parse().unwrap();
    if kind == "ts" {
        Family::tonelli_shanks(&prime)
    } else {
        Family::whole(&prime)
    }
}

fn sign_count(family: &Family) -> usize {
    family.order().try_into().unwrap()
}

fn random_signs(family: &Family) -> SignVector {
    let mut rng = fastrand::Rng::with_seed(1);
    SignVector::from_bools((0..sign_count(family)).map(|_| rng.bool())).unwrap()
}

/// Plain evaluation, which shares nothing with the transform.
fn assert_square_roots(f: &Polynomial) {
    let p = f.prime().value();
    for b in [2u32, 1234, 98_765] {
        let square = BigUint::from(b).pow(2) % p;
        assert_eq!(f.eval(&square).pow(2) % p, square);
    }
}

/// Runs the command with its output in a file, and prints its time beside the target.
fn command(args: &[&str], output: &Path, target: f64) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sqrtpoly"));
    command.args(args).stdout(File::create(output).unwrap());
    let (status, seconds) = timed(|| command.status().unwrap());
    assert!(status.success());
    println!(
        "{:28}{seconds:>9.3}{target:>9.0}{:>8.2}x",
        args[..2].join(" "),
        seconds / target
    );
    std::fs::read_to_string(output).unwrap()
}

fn commands() {
    println!(
        "{:28}{:>9}{:>9}{:>9}",
        "command", "seconds", "target", "ratio"
    );
    let directory = tempfile::tempdir().unwrap();
    let [signs_file, written, report] =
        ["signs", "polynomial", "report"].map(|name| directory.path().join(name));
    for (p, target) in [("7340033", 1.0), ("998244353", 10.0)] {
        let text = command(&["ts", p], &written, target);
        assert_square_roots(&Polynomial::parse(&p.parse().unwrap(), &text).unwrap());
    }
    // For the first, r is odd with a large prime factor. The second has a tree of 16 leaves.
    for p in ["1000003", "1000033"] {
        let signs = random_signs(&family("poly", p)).to_string();
        std::fs::write(&signs_file, &signs).unwrap();
        let text = command(
            &["poly", p, "--signs-file", signs_file.to_str().unwrap()],
            &written,
            1.0,
        );
        assert_square_roots(&Polynomial::parse(&p.parse().unwrap(), &text).unwrap());
        let json = command(
            &[
                "check",
                p,
                "--format",
                "json",
                "--file",
                written.to_str().unwrap(),
            ],
            &report,
            1.0,
        );
        assert!(json.contains(&format!(r#""signs":"{signs}""#)));
    }
}

/// The figures of [`COLUMNS`] for one family.
fn stages(family: &Family) -> [f64; 5] {
    let signs = random_signs(family);
    let (f, build) = timed(|| family.polynomial(&signs).unwrap());
    let (text, write) = timed(|| f.to_string());
    let (copy, read) = timed(|| Polynomial::parse(family.prime(), &text).unwrap());
    let (verdict, check) = timed(|| copy.check().unwrap());

    assert_eq!(copy, f);
    assert!(matches!(verdict, Verdict::Valid { signs: found, .. } if found == signs));
    assert_square_roots(&f);
    [
        build,
        write,
        read,
        check,
        memory::peak_megabytes(std::process::id()).unwrap_or(f64::NAN),
    ]
}

fn compare(kind: &str, primes: [&str; 2]) {
    let [small, large] = primes.map(|p| {
        let child = Command::new(std::env::current_exe().unwrap())
            .args(["stages", kind, p])
            .output()
            .unwrap();
        assert!(
            child.status.success(),
            "{}",
            String::from_utf8_lossy(&child.stderr)
        );
        let figures = String::from_utf8(child.stdout).unwrap();
        let figures: Vec<f64> = figures
            .split_whitespace()
            .map(|figure| figure.parse().unwrap())
            .collect();
        let count = sign_count(&family(kind, p));
        let cells: String = figures
            .iter()
            .map(|figure| format!("{figure:>9.3}"))
            .collect();
        println!("{:28}{count:>9}{cells}", format!("{kind} {p}"));
        figures.into_iter().map(move |figure| figure / count as f64)
    });
    let ratios: String = large
        .zip(small)
        .map(|(large, small)| format!("{:>8.1}x", 10.0 * large / small))
        .collect();
    println!("{:37}{ratios}", "  cost of ten times the terms");
}

fn main() {
    let args: Vec<_> = std::env::args().skip(1).collect();
    if let [mode, kind, p] = &args[..]
        && mode == "stages"
    {
        println!(
            "{}",
            stages(&family(kind, p))
                .map(|figure| figure.to_string())
                .join(" ")
        );
        return;
    }
    commands();
    println!(
        "\n{:28}{:>9}{}",
        "library",
        "terms",
        COLUMNS.map(|title| format!("{title:>9}")).concat()
    );
    compare("ts", ["7340033", "998244353"]);
    compare("poly", ["100003", "1000003"]);
    compare("poly", ["1000003", "10000019"]);
}
