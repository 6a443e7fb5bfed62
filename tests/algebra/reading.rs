//! Polynomials as people paste them.

use proptest::prelude::*;
use proptest::sample::select;
use sqrtpoly::{BigUint, Error, Notation, Polynomial};

use crate::support::*;

fn read(p: impl ToString, text: &str) -> Result<String, Error> {
    Polynomial::parse(&prime(p), text).map(|f| f.to_string())
}

#[test]
fn every_system_gives_the_same_polynomial() {
    for text in [
        "26*x^18 + 10*x^13 + 11*x^8 + 36*x^3",
        "Mod(26, 41)*x^18 + Mod(10, 41)*x^13 + Mod(11, 41)*x^8 + Mod(36, 41)*x^3",
        "%7 = Mod(1, 41)*(26*y^18 + 10*y^13 + 11*y^8 + 36*y^3)",
        "\\\\ a comment\np = 41; f = lift(Mod(26*x^18 + 10*x^13 + 11*x^8 + 36*x^3, p));",
        "Poly(-15*x**18 + 10*x**13 + 11*x**8 - 5*x**3, x, modulus=41)",
        ">>> Poly(-15*x**18 + 10*x**13 + 11*x**8 + -5*x**3, x, domain='GF(41)')",
        "Poly(26x^18 + 10x^13 + 11x^8 + 36x^3, GF(41))",
        "26*$.1^18 + 10*$.1^13 +\n    11*$.1^8 + 36*$.1^3",
        "P<x1> := PolynomialRing(GF(41));\nf := 26*x1^18 + 10*x1^13\n + 11*x1^8 + 3\\\n6*x1^3; ",
        "sage: R.<t> = GF(41)[]\nsage: 26*t^18 + 10*t^13 + 11*t^8 + 36*t^3  # the root",
        "36 x^3 + 11 x^8 + 10 x^13 + 26 x^18",
        "Out[3]= PolynomialMod[36 x^3 + 11 x^8 + 10 x^13 + 26 x^18, 41]",
        "f[x_] := 1/2 x^3 (72 + 22 x^5 + 20 x^10 + 52 x^15)",
        "$$f_{TS}(x)= 26 x^{18} +10 x^{13} +11x^8 +36x^3$$",
        "f(x)=& 26x^{18} + 10x^{13} \\\\ & + 11x^{8} + 36x^{3}",
        "\\begin{align*}\nf(x) &= 26\\,x^{18} + 10 \\cdot x^{13}\n\\\\[2pt] &\\quad {}+ 11x^{8} +\n\\\\ 36x^{3}.\n\\end{align*}",
        "\\[ f\\left(x\\right) \\equiv x^{\\frac{p+7}{16}}\\left(26x^{15} + \\frac{20}{2}x^{10} + 11x^5 - 5\\right) \\pmod{41} \\]",
        "26X¹⁸ + 10X¹³ + 11X⁸ − 5X³",
        "𝑓(𝑥) = 26𝑥¹⁸\u{a0}+\u{202f}10·𝑥¹³ + 11𝑥ˆ8 – 5𝑥³ (mod 41),",
        "\u{feff}\r\n\r\n26θ^18 +\r\n\r\n10θ^13\r\n+ 11θ^8 + 36θ^3 mod 41\r\n",
        "# saved on an old Mac\r26x^18 + 10x^13\r+ 11x^8 + 36x^3\r",
        "```\nx^3*(26*x^15 + 10*x^10 + 11*x^5 + 36)\n```",
        "26/x^2 + 10x^-7 + 11x^(2^3) + 36x^23",
        "p = 26*x^18 + 10*x^13 + 11*x^8 + 36*x^3",
        r#"{"p": 41, "terms": [[18, 26], ["13", "10"], ["8", "11"], [3, -5]]}"#,
        r#"[["18", "26"], ["13", "10"], ["8", "11"], ["3", "36"]]"#,
    ] {
        assert_eq!(
            read(41, text).as_deref(),
            Ok("26x^18 + 10x^13 + 11x^8 + 36x^3"),
            "{text}"
        );
    }
}

#[test]
fn what_stands_around_a_polynomial_is_skipped() {
    for text in [
        "(12:00) gp > 3*x^5 + 11*x^2 /* a root */",
        "%2 = (x)->x*=Mod(1,13);3*x^5+11*x^2",
        "Mod(Mod(3, 13)*x^5 + Mod(11, 13)*x^2, Mod(1, 13)*x^6 + Mod(12, 13))",
        "x |--> 3*x^5 + 11*x^2",
        "f = lambda t: (3*t**5 + 11*t**2) % 13",
        "sage: f\n3*xbar^5 + 11*xbar^2",
        "sage: f = (3*x^5 +\n....: 11*x^2)",
        "x = var('x')\nF = GF(13)\nR.<x> = F[]\nf = F(3)*x^5 + 11*x^2",
        "F := GF(13); P<x> := PolynomialRing(F);\nf := P![0, 0, 11, 0, 0, 3]; // a root",
        "> f;\n3*x^5 + 11*x^2",
        "Polynomial(GF(13), [0, 0, 11, 0, 0, 3])",
        "sympy.Poly(3*x**5 - 2*x**2, x, modulus=13, symmetric=False)",
        "galois.Poly([3, 0, 0, 11, 0, 0], field=galois.GF(13))",
        "3 mod 13*x**5 + 11 mod 13*x**2",
        "(* a root *)\nOut[1]//InputForm= 11*x^2 + 3*x^5",
        "'3*x^5 + 11*x^2'",
        "x \\mapsto 3x^5 + 11x^2 \\quad (\\mathrm{mod}\\ 13)",
        "f_\\epsilon(x) = 3x^5 + 11x^2 \\in \\mathbb{F}_{13}[x].",
        "f_{\\mathrm{TS}}(x) = 3x^5 + 11x^2 \\pmod{x^6 - 1} % from the table",
        "\\begin{aligned}[t]\nf_0^{1}=\\;& 3x^{5}\\\\\n& {}+11x^2\n\\end{aligned}",
        "f₀(x) = 3x⁵ + 11x² over GF(13)",
        "p = 13\nxbar * 3xbar^4 +\n11xbar^2",
        "Here is the root modulo 13:\nf(x) = 3x^5 + 11x^2",
        "p = 13 = 2^2*3 + 1, so q = 3\nf(x) = 3x^5 + 11x^2",
        "p = 13 is prime; 3x^5 + 11x^2",
        "p = 13 is prime # try x^2\n3x^5 + 11x^2",
        "f(x) = 3x^5 + 11x^2\ndegree 5\nsigns  +--++-\n# plus nothing",
    ] {
        assert_eq!(read(13, text).as_deref(), Ok("3x^5 + 11x^2"), "{text}");
    }
}

#[test]
fn a_line_of_many_statements_is_read_to_its_end() {
    for statement in ["f(x) = x mod 11; ", "$p = 2x$ ", "x; \\\\ "] {
        let error = read(11, &statement.repeat(50_000)).unwrap_err();
        assert!(error.to_string().contains("50000 polynomials"), "{error}");
    }
}

#[test]
fn a_call_fixes_the_order_of_its_list() {
    for text in [
        "nmod_poly([0, 2, 0, 1], 11)",
        "fmpz_mod_poly([0, 2, 0, 1], fmpz_mod_poly_ctx(11))",
        "Polrev([0, Mod(2, 11), 0, 1])",
        "Pol([1, 0, -9, 0])",
        "Poly([1, 0, 2, 0], x, modulus=11)",
        "R.<x> = PolynomialRing(GF(11)); R([0, 2, 0, 1])",
        "4 11  0 2 0 1",
    ] {
        assert_eq!(read(11, text).as_deref(), Ok("x^3 + 2x"), "{text}");
    }
}

#[test]
fn terms_are_collected_and_reduced() {
    for (p, text, expected) in [
        (23, "(x^6 + x^6)/2", "x^6"),
        (11, "-x^3", "10x^3"),
        (7, "4*x^2 + 4*x^2", "x^2"),
        (7, "7*x^9 + 8*x^2", "x^2"),
        (7, "x^18446744073709551618", "1"),
        (41, "0", "0"),
        (41, "0x^3 + 0^0", "1"),
        (41, "-2^2 - -x", "x + 37"),
        (41, "(x+1)^(41^30)", "x + 1"),
        (3, "x + x^2 + 2", "1"),
        (41, "(x-x)^40", "0"),
        (41, "x(x+1)", "x^2 + x"),
    ] {
        assert_eq!(read(p, text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn doubt_is_an_error_that_names_its_cause() {
    for (text, cause) in [
        ("Mod(1, 13)*x^3", "modulus is 13, but P is 41"),
        ("x^3 (mod 13)", "modulus is 13"),
        ("x^3 % 13", "modulus is 13"),
        ("Poly(x, GF(41^2))", "modulus is 1681"),
        ("% p = 13\n$f(x) = x$", "modulus is 13"),
        ("4 11  0 2 0 1", "modulus is 11"),
        (r#"{"p": "13", "terms": []}"#, "modulus is 13"),
        (r#"{"p": "41", "terms": null}"#, "no polynomial"),
        ("[0, 0, 0, 1]", "ascending or descending"),
        ("1 0 -1", "ascending or descending"),
        ("{1, 2}", "ascending"),
        (
            "Poly([1, 0], order='asc')",
            "a variable, a field or a modulus",
        ),
        ("x^3 + y", "second variable"),
        ("f(t) = x^3", "second variable"),
        ("26*x^18 +", "ends after an operator"),
        ("x^3/41", "no inverse"),
        ("1/(x+1)", "divisor"),
        ("", "no polynomial"),
        ("# nothing", "no polynomial"),
        ("26x18 + 10x13", "^ was lost"),
        ("x3", "^ was lost"),
        ("26x 18", "an operator"),
        ("1,234x", "an operator"),
        ("2.5x", "whole number"),
        ("x^(1/2)", "whole number"),
        ("1/2x", "a/bc"),
        ("sqrt(x)", "not a function"),
        ("(x + 1", "')'"),
        ("x^3 + \\dots + 1", "second variable"),
        ("26*x^1\n8 + x", "line break"),
        ("x^3 + 5\nx^3", "line break"),
        ("x^3 - \\\\ - x", "repeated"),
        ("  3\n-x", "line of their own"),
        ("x; x^2", "2 polynomials"),
        ("x mod 41\n+ 1", "after its modulus"),
        ("18 & $x^3$", "an operator"),
        ("$x$ $x^2$", "an operator"),
        ("x^3 // 2", "expected"),
        ("11 #^2 + 3 #^5 &", "found '#'"),
        ("x^3 + 2x^2 \\qquad (4)", "number of an equation"),
        ("x^3 % 13 is prime", "modulus is 13"),
        ("3 mod 13*x**5", "modulus is 13"),
        ("x^3 ∈ F_13[x]", "modulus is 13"),
        ("F = GF(13); x^3", "modulus is 13"),
        ("Mod(x^3, x^10 - 1)", "x^r - 1"),
        ("x^3 +\n... + 1", "found '.'"),
    ] {
        let error = read(41, text).unwrap_err();
        assert!(
            matches!(&error, Error::Input(message) if message.contains(cause)),
            "{text}: {error}"
        );
    }
}

#[test]
fn prose_never_hides_a_part_of_a_polynomial() {
    for (text, line) in [
        ("f(x) = 3x^5\nplus 11x^2", 2),
        ("f(x) = 3x^5\n\nminus two", 3),
        ("f(x) = 3x^5;\nplus 11", 2),
        ("f(x) = 3x^5\n11 xbar", 2),
        ("f(x) = 3x^5\ndegree 5\nplus 11", 3),
        ("f(x) = 3x^5\nterms 11x^2", 2),
        ("f(x) = 3x^5\np = 13\nplus 11", 3),
        ("f(x) = 3x^5\np = 13: plus 11x²", 2),
        ("f(x) = 3x^5\nand also 2\nf(x) = x", 2),
        ("p = 13\n3x^5\ntimes 2", 3),
        ("p = 13\nthe root is 3x^5 +\n11x^2", 2),
        ("p = 13\nthe root is 3\n+ 11x^2", 2),
        ("p = 13\ntwice\n11x^2", 2),
        ("p = 13, f = 3x^5 +\n11x^2", 1),
        ("p = 13, f = x\n- 2x^2", 1),
        ("p = 13: 3 -\n2x^2", 1),
        ("p = 13 and f = 3*x**5\ng = x", 1),
        ("First 3x + 1, then\nf(x) = x", 1),
    ] {
        let message = read(13, text).unwrap_err().to_string();
        assert!(
            message.contains("may be a part of a polynomial")
                && message.contains(&format!("(line {line},")),
            "{text}: {message}"
        );
    }
}

#[test]
fn an_error_points_at_the_place() {
    let message = read(41, "x² +\n 3x ? 1").unwrap_err().to_string();
    assert!(
        message.ends_with("(line 2, column 5, near `3x ? 1`)"),
        "{message}"
    );
}

#[test]
fn input_past_a_limit_is_refused() {
    let many = |text: &str| text.repeat(1_000_000);
    let binomials: String = (0..60).map(|k| format!("(1+x^(2^{k}))")).collect();
    for text in [
        many("("),
        many("Mod("),
        many("Pol([1,"),
        many("\\frac{"),
        format!("x{}", many("^2")),
        many("9"),
        binomials,
    ] {
        assert!(
            matches!(read("2^127-1", &text), Err(Error::Limit(_))),
            "{}",
            &text[..20]
        );
    }
    assert!(matches!(
        read("2^255-19", "(x+1)^(10^30)"),
        Err(Error::Limit(_))
    ));
    assert_eq!(read(41, &format!("{}x", many("-"))).as_deref(), Ok("x"));
    assert_eq!(
        read(41, &format!("{}x{}", "(".repeat(200), ")".repeat(200))).as_deref(),
        Ok("x")
    );
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn writing_then_reading_is_the_identity(
        p in select(primes(&format!("3 5 41 {BOUNDARY_PRIMES}"))),
        terms in prop::collection::vec((any::<u128>(), 0..128, any::<u128>(), 0..128), 0..600),
    ) {
        let f = Polynomial::from_terms(&p, terms.into_iter().map(|(e, i, c, j)| (e >> i, c >> j)));
        for notation in [Notation::Text, Notation::Latex, Notation::Code] {
            prop_assert_eq!(&Polynomial::parse(&p, &f.display(notation).to_string())?, &f);
        }
        prop_assert_eq!(Polynomial::parse(&p, &format!(r#"{{"terms": {}}}"#, serde_json::to_string(&f)?))?, f);
    }

    #[test]
    fn expanding_keeps_the_value(
        p in select(primes(&format!("3 5 41 {BOUNDARY_PRIMES}"))),
        (e, c, n, b) in (any::<u64>(), any::<u64>(), 0u32..150, 1u64..3),
    ) {
        let f = Polynomial::parse(&p, &format!("(x^2 + {c}x + 1)^{n} * (x^{e} + 2)^2"))?;
        let a = big(b * b);
        let power = |base: BigUint, exponent: u64| base.modpow(&big(exponent), p.value());
        let expected = power(&a * &a + &a * c + 1u8, n.into()) * power(power(a.clone(), e) + 2u8, 2);
        prop_assert_eq!(f.eval(&a), expected % p.value());
    }
}
