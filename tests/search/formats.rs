//! What the searches write, in every format.

use serde_json::json;

use crate::oracle::*;
use crate::support::*;

const FORMATS: [&str; 6] = ["text", "json", "csv", "latex", "gp", "sage"];

#[test]
fn check_reads_back_every_minimum_in_every_format() {
    for (p, options, count) in [
        ("3", "", 1),
        ("13", "--all", 6),
        ("41", "", 1),
        ("61", "--at-least 23", 1),
        ("233", "--time 0s", 1),
        ("257", "--time 50ms", 1),
        ("2^127-1", "", 1),
        ("2^255-19", "--time 0s", 1),
    ] {
        for format in FORMATS {
            let written = run(&format!("min {p} {options} --format {format}")).ok();
            let read = run_with(&["check", p, "--format", "json"], &*written).json();
            assert_eq!(read.len(), count, "{written}");
            assert!(
                read.iter().all(|record| record["valid"] == true),
                "{written}"
            );
        }
    }
}

#[test]
fn json_has_the_documented_fields() {
    let minimum = json!({
        "p": "11", "status": "proved", "degree": "3", "lower_bound": "3", "count": "2", "orbits": 1,
        "method": "theorem", "found_by": null, "alternating_order": 1, "terms": [["3", "1"]],
        "signs": "+-+-+",
    });
    assert_eq!(record("min 11"), minimum);
    let degrees = json!({
        "p": "17", "order": "8", "total": "256", "method": "join",
        "rows": [
            {"degree": "6", "count": "16", "expected": "14"},
            {"degree": "7", "count": "240", "expected": "241"},
        ],
        "absent": [{"degree": "5", "count": "0", "expected": "1"}],
    });
    assert_eq!(record("degrees 17 --ts"), degrees);
    let sums =
        json!({"p": "41", "count": "25576", "length": 20, "exponents": [39], "method": "theorem"});
    assert_eq!(record("halfsum 41 -1"), sums);
    let estimate = record("degrees 173 --estimate");
    assert_eq!(estimate["method"], "join");
    assert!(estimate["seconds"].as_f64() > Some(0.0) && estimate["core_seconds"].is_f64());
    assert!(number(&estimate["bytes"]) > big(0) && number(&estimate["units"]) > big(1));
}

#[test]
fn csv_has_one_header_for_a_list() {
    let minima = "p,status,degree,lower_bound,count,orbits,method,found_by,alternating_order,signs,polynomial
11,proved,3,3,2,1,theorem,,1,+-+-+,x^3
19,proved,5,5,2,1,theorem,,1,+-+-+-+-+,x^5
";
    assert_eq!(run("min 11 19 --format csv").ok(), minima);
    assert_eq!(run("min 11 19 --format csv --table").ok(), minima);
    let degrees = "p,degree,count,expected,order\n5,1,4,3,\n11,3,2,3,\n11,4,30,29,\n";
    assert_eq!(run("degrees 5 11 --format csv").ok(), degrees);
    let sums = "p,count,length,exponents,method\n41,25576,20,3,theorem\n";
    assert_eq!(run("halfsum 41 3 --format csv").ok(), sums);
}

#[test]
fn tables_and_counts_are_written_as_each_system_reads_them() {
    for (line, ending) in [
        (
            "degrees 11",
            "degree  count  expected\n     3      2         3\n     4     30        29\n",
        ),
        (
            "degrees 11 --format latex",
            "\\hline\n3 & 2 & 3 \\\\\n4 & 30 & 29 \\\\\n\\end{tabular}\n",
        ),
        (
            "degrees 11 --format sage",
            "\ndegrees_11 = [[3, 2, 3], [4, 30, 29]]\n",
        ),
        (
            "min 11 --table --format sage",
            "\nminima = [[11, \"proved\", 3, 3, 2, 1, \"theorem\"]]\n",
        ),
        (
            "min 11 --table --format latex",
            "11 & proved & 3 & 3 & 2 & 1 & theorem \\\\\n\\end{tabular}\n",
        ),
        ("halfsum 37 3 --format latex", "\n$7168$\n"),
        ("halfsum 37 3 --format sage", "\ncount = 7168\n"),
    ] {
        let written = run(line).ok();
        assert!(written.ends_with(ending), "{line}:\n{written}");
    }
}

#[test]
fn gp_runs_what_the_searches_write() {
    let script = [
        (
            "min 113",
            "print(vecsum([f(y^2)^2 == y^2 | y <- [1..112]]), \" \", poldegree(f(x)))",
        ),
        (
            "min 233 --time 0s",
            "print(vecsum([f(y^2)^2 == y^2 | y <- [1..232]]))",
        ),
        (
            "degrees 41 61",
            "print(degrees_41[2], vecsum([row[2] | row <- degrees_61]) == 2^30)",
        ),
        ("min 5..17 --table", "print([row[4] | row <- minima])"),
        ("halfsum 37 3", "print(count)"),
    ];
    let script = script.map(|(line, test)| run(&format!("{line} --format gp")).ok() + test + "\n");
    if let Some(printed) = gp(script.concat()) {
        assert_eq!(
            printed,
            "112 48\n232\n[17, 640, 609]1\n[1, 2, 3, 5, 6]\n7168\n"
        );
    }
}
