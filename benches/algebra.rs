//! Times the transforms, writing, reading and the check at two sizes each, and checks every answer.
//!
//! Near-linear work shows as a ratio of times close to the ratio of sizes. Run it with
//! `cargo bench --bench algebra`.

use std::time::Instant;

use sqrtpoly::{BigUint, Family, Polynomial, Prime, SignVector, Verdict};

const STAGES: [&str; 4] = ["build", "write", "read", "check"];

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    (work(), start.elapsed().as_secs_f64())
}

/// The number of signs, and the seconds for each stage.
fn measure(name: &str, family: &Family) -> (f64, [f64; 4]) {
    let (p, count) = (family.prime(), usize::try_from(family.order()).unwrap());
    let mut rng = fastrand::Rng::with_seed(1);
    let signs = SignVector::from_bools((0..count).map(|_| rng.bool())).unwrap();

    let (f, build) = timed(|| family.polynomial(&signs).unwrap());
    let (text, write) = timed(|| f.to_string());
    let (copy, read) = timed(|| Polynomial::parse(p, &text).unwrap());
    let (verdict, check) = timed(|| copy.check().unwrap());

    assert_eq!(copy, f);
    assert!(matches!(verdict, Verdict::Valid { signs: found, .. } if found == signs));
    let square = BigUint::from(rng.u32(1..10_000)).pow(2) % p.value();
    assert_eq!(f.eval(&square).pow(2) % p.value(), square);

    let seconds = [build, write, read, check];
    println!(
        "{:28}{count:>9}{}",
        format!("{name} {p}"),
        seconds.map(|s| format!("{s:>9.3}")).concat()
    );
    (count as f64, seconds)
}

fn compare(name: &str, family: fn(&Prime) -> Family, primes: [u64; 2]) {
    let [small, large] = primes.map(|p| measure(name, &family(&Prime::try_from(p).unwrap())));
    let growth = large.0 / small.0;
    let ratios = large
        .1
        .iter()
        .zip(small.1)
        .map(|(large, small)| large / small * 10.0 / growth);
    let ratios: String = ratios.map(|ratio| format!("{ratio:>8.1}x")).collect();
    println!("{:37}{ratios}\n", "  cost of ten times the terms");
}

fn main() {
    println!(
        "{:28}{:>9}{}",
        "seconds",
        "terms",
        STAGES.map(|stage| format!("{stage:>9}")).concat()
    );
    compare("ts", Family::tonelli_shanks, [7_340_033, 998_244_353]);
    compare("poly", Family::whole, [100_003, 1_000_003]);
    compare("poly", Family::whole, [1_000_003, 10_000_019]);
}
