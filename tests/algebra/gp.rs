//! The real PARI/GP runs our output and confirms it.

use crate::support::*;

#[test]
fn gp_confirms_the_square_roots() {
    let dense = format!("--signs {}", random_signs(1001, 5));
    for (command, p, options) in [
        ("ts", "3", ""),
        ("ts", "41", "--signs +-++"),
        ("ts", "3329", ""),
        ("ts", "65537", ""),
        ("ts", "2^64-59", ""),
        ("ts", "2^255-19", ""),
        (
            "ts",
            "2^252+27742317777372353535851937790883648493",
            "--signs -+",
        ),
        ("min", "41", ""),
        ("poly", "2003", &dense),
        ("poly", "2^255-19", "--order 6 --signs ++-+++"),
    ] {
        let definition = run(&format!("{command} {p} {options} --format gp")).ok();
        let test = format!(
            "print(sum(i = 1, 20, my(a = (1 + random({p} - 1))^2); f(a)^2 == Mod(a, {p})))\n"
        );
        let Some(printed) = gp(definition + &test) else {
            return;
        };
        assert_eq!(printed, "20\n", "p = {p}");
    }
}

#[test]
fn what_gp_prints_reads_back() {
    let Some(printed) = gp(run("ts 41 --all --format gp").ok() + "print(f2(x))\n") else {
        return;
    };
    assert_eq!(
        run_with(&["check", "41", "--format", "json"], printed).json()[0]["family_signs"],
        "+++-"
    );
}

#[test]
fn gp_confirms_the_heuristic() {
    for text in ["17", "113", "65537", "2^64-59", "2^255-19", "2^224-2^96+1"] {
        let p = prime(text);
        let table = run(&format!("predict {p} --format gp")).ok();
        let formula = "r - max(1, (D - 1)/2) - D*floor((d - log(d)/log(2))/(log(p)/log(2)))";
        let test = format!(
            "default(realprecision, 200);\np = {p}; r = (p - 1)/2;\n\
             print(vecmin(apply(v -> my(d = v[1], D = r/d); v[4] == {formula}, families_{p})))\n"
        );
        let Some(printed) = gp(table + &test) else {
            return;
        };
        assert_eq!(printed, "1\n", "p = {p}");
    }
}
