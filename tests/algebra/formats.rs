//! What one command writes, `check` reads, however the file was saved on the way.

use serde_json::{Value, json};

use crate::support::*;

fn terms(records: &[Value]) -> Vec<&Value> {
    records.iter().map(|record| &record["terms"]).collect()
}

fn check(p: &str, input: impl Into<Vec<u8>>) -> Run {
    run_with(&["check", p, "--format", "json"], input)
}

#[test]
fn every_format_reads_back() {
    let dense = format!("--signs {}", random_signs(504, 1));
    for (command, p, options) in [
        ("ts", "3", "--all"),
        ("ts", "41", "--all"),
        ("ts", "12289", ""),
        ("ts", "2^255-19", "--all"),
        ("ts", "2^64-59", ""),
        ("poly", "1009", &dense),
        ("poly", "2^127-1", "--order 9 --signs ++-+++--+"),
        ("min", "3", "--all"),
        ("min", "7", "--all"),
        ("min", "41", "--all"),
        ("min", "2^127-1", ""),
        ("min", "2^255-19", ""),
        ("ts", "97", "--lowest"),
        ("check", "13", "3x^5-2x^2;2x^5-3x^2"),
    ] {
        let line = format!("{command} {p} {options} --format");
        let expected = run(&format!("{line} json")).json();
        for format in ["text", "json", "csv", "latex", "gp", "sage"] {
            let result = check(p, run(&format!("{line} {format}")).ok());
            assert_eq!(
                (terms(&result.json()), result.status),
                (terms(&expected), 0),
                "{line} {format}"
            );
            check("43", run(&format!("{line} {format}")).ok()).fails(2, "but P is 43");
        }
    }
}

#[test]
fn the_witness_of_a_bounded_minimum_reads_back() {
    for format in ["text", "json", "csv", "latex", "gp", "sage"] {
        let report = run(&format!("min 1009 --time 0.1s --format {format}")).ok();
        assert!(report.contains("bounded"), "{report}");
        let result = check("1009", report);
        assert_eq!((result.json().len(), result.status), (1, 0), "{format}");
    }
}

#[test]
fn encodings_do_not_matter() {
    let text = "\r\nf(x) = 3x⁵\u{a0}−\r\n  2x²\r\n\r\n";
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("f.txt");
    for bytes in [
        text.into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
    ] {
        std::fs::write(&path, bytes).unwrap();
        let records = run_with(
            &[
                "check",
                "13",
                "--format",
                "json",
                "--file",
                path.to_str().unwrap(),
            ],
            "",
        )
        .json();
        assert_eq!(terms(&records), [&json!([["5", "3"], ["2", "11"]])]);
    }
    check("13", *b"3x^5 -\n2x\xb2").fails(2, "not UTF-8 or UTF-16 at line 2");
}

#[test]
fn a_table_may_pass_through_a_spreadsheet() {
    for table in [
        "\u{feff}Roots;;\r\n\"P\";\"Polynomial\";\r\n11;\"x^3\";\r\n;;\r\n",
        "polynomial\tp\nx^3\t11\n",
        "polynomial\n x^3 \n",
        "```csv\np,polynomial\n1.1E+01,x^3\n```\n",
    ] {
        assert_eq!(
            terms(&check("11", table).json()),
            [&json!([["3", "1"]])],
            "{table}"
        );
    }
    check("11", "p,polynomial\n11,x^3\n11,\n").fails(2, "line 3");
}

#[test]
fn a_bare_list_follows_the_option() {
    for (list, order) in [
        ("[0, 0, 0, -1]", "ascending"),
        ("-1 0 0 0", "descending"),
        ("0\n0\n0\n10\n", "ascending"),
        ("{10,0,0,0}", "descending"),
    ] {
        let records = run_with(
            &[
                "check",
                "11",
                list,
                "--coefficients",
                order,
                "--format",
                "json",
            ],
            "",
        )
        .json();
        assert_eq!(terms(&records), [&json!([["3", "10"]])], "{list}");
    }
}

#[test]
fn long_signs_come_from_a_file() {
    let signs = random_signs(50_001, 3).to_string();
    let polynomial = run_with(&["poly", "100003", "--signs-file", "-"], &*signs).ok();
    assert_eq!(check("100003", polynomial).json()[0]["signs"], signs);
}
