//! `plot` as a user runs it. The tests read positions back from the SVG.

#![cfg(feature = "cli")]

mod support;

use support::{Run, run_with};

const MINIMA: &str = "\
p,status,degree,lower_bound,count,method
3,proved,0,0,2,formula
11,proved,3,3,2,formula
29,proved,11,11,4,join
41,proved,17,17,640,join
233,bounded,102,84,,decode
";

const DEGREES: &str = "\
p,degree,count,expected
29,11,4,19
29,12,560,545
29,13,15820,15819
113,48,672,304
113,49,35168,34304
113,50,3844064,3876387
113,51,437844064,438031721
113,52,49497868448,49497584522
113,53,5593227289920,5593227051029
113,54,632034656462160,632034656766225
113,55,71419916214583440,71419916214583441
";

/// The picture, or the exit status and the one line of the error.
fn plot(args: &[&str], input: impl Into<Vec<u8>>) -> Result<String, (i32, String)> {
    let Run { status, out, err } = run_with(&[&["plot"], args].concat(), input);
    if status == 0 {
        assert_eq!(err, "");
        return Ok(out);
    }
    assert_eq!((out.as_str(), err.lines().count()), ("", 1), "{err}");
    Err((status, err))
}

fn minima(input: impl Into<Vec<u8>>) -> Result<String, (i32, String)> {
    plot(&["minima", "--from", "-"], input)
}

fn degrees(p: &str, input: impl Into<Vec<u8>>) -> Result<String, (i32, String)> {
    plot(&["degrees", p, "--from", "-"], input)
}

#[track_caller]
fn refused(result: Result<String, (i32, String)>, status: i32, cause: &str) {
    let (found, message) = result.map(|_| "a picture").unwrap_err();
    assert!(
        found == status && message.contains(cause),
        "{found} {message}"
    );
}

fn attribute<'a>(element: &'a str, name: &str) -> &'a str {
    let (_, rest) = element.split_once(&format!(" {name}=\"")).unwrap();
    rest.split('"').next().unwrap()
}

/// The text elements, each as its opening tag and its content.
fn texts(svg: &str) -> Vec<(&str, &str)> {
    let elements = svg
        .split("<text")
        .skip(1)
        .map(|rest| rest.split_once("</text>").unwrap().0);
    elements
        .map(|element| element.split_once('>').unwrap())
        .map(|(tag, text)| (tag, text.trim()))
        .collect()
}

fn has_text(svg: &str, wanted: &str) -> bool {
    texts(svg).iter().any(|&(_, text)| text == wanted)
}

/// The map from pixels to values, found from two labels of the axis `x` or `y`.
fn scale(svg: &str, axis: &str, marks: [(&str, f64); 2]) -> impl Fn(f64) -> f64 + use<> {
    let [(from, low), (to, high)] = marks.map(|(label, value)| {
        let (tag, _) = texts(svg)
            .into_iter()
            .find(|&(_, text)| text == label)
            .unwrap();
        (attribute(tag, axis).parse::<f64>().unwrap(), value)
    });
    move |pixel| low + (pixel - from) / (to - from) * (high - low)
}

/// The centres of the dots, but for the one in the legend.
fn dots(svg: &str) -> Vec<[f64; 2]> {
    let circles = svg
        .lines()
        .filter(|line| line.starts_with("<circle"))
        .skip(1);
    circles
        .map(|circle| ["cx", "cy"].map(|name| attribute(circle, name).parse().unwrap()))
        .collect()
}

#[test]
fn proved_minima_are_dots_and_bounds_are_bars() {
    let svg = minima(MINIMA).unwrap();
    let p = scale(&svg, "x", [("20", 20.0), ("200", 200.0)]);
    let ratio = scale(&svg, "y", [("1/3", 1.0 / 3.0), ("1/2", 0.5)]);
    let is_at = |[x, y]: [f64; 2], prime: f64, degree: f64| {
        (p(x) - prime).abs() < 1.0 && (ratio(y) - degree / prime).abs() < 0.003
    };

    let found = dots(&svg);
    assert_eq!(found.len(), 3);
    for (dot, (prime, degree)) in found
        .into_iter()
        .zip([(11.0, 3.0), (29.0, 11.0), (41.0, 17.0)])
    {
        assert!(is_at(dot, prime, degree), "p = {prime}");
    }
    let is_bar = |line: &str| {
        let numbers = attribute(line, "points")
            .split([',', ' '])
            .filter_map(|number| number.parse().ok());
        matches!(numbers.collect::<Vec<f64>>()[..], [a, b, c, d] if is_at([a, b], 233.0, 84.0) && is_at([c, d], 233.0, 102.0))
    };
    assert!(
        svg.lines()
            .filter(|line| line.starts_with("<polyline"))
            .any(is_bar)
    );
    for label in [
        "prime p",
        "degree / p",
        "3/8",
        "Tonelli–Shanks degree",
        "heuristic",
        "p = 3, degree 0",
    ] {
        assert!(has_text(&svg, label), "{label}");
    }
}

#[test]
fn counts_lie_on_a_logarithmic_scale() {
    let svg = degrees("29", DEGREES).unwrap();
    let degree = scale(&svg, "x", [("11", 11.0), ("13", 13.0)]);
    let decades = scale(&svg, "y", [("1", 0.0), ("10⁴", 4.0)]);
    let found = dots(&svg);
    assert!(found.len() == 4 && decades(found[0][1]) < 0.0);
    for (&[x, y], (at, count)) in
        found[1..]
            .iter()
            .zip([(11.0, 4f64), (12.0, 560.0), (13.0, 15820.0)])
    {
        assert!(
            (degree(x) - at).abs() < 0.02 && (decades(y) - count.log10()).abs() < 0.03,
            "degree {at}"
        );
    }
}

#[test]
fn numbers_may_pass_the_range_of_a_double() {
    let count = sqrtpoly::BigUint::from(1u8) << 2048u32;
    let svg = degrees(
        "12289",
        format!(r#"{{"p":12289,"rows":[{{"degree":6143,"count":{count},"expected":3.2e616}}]}}"#),
    )
    .unwrap();
    let decades = scale(&svg, "y", [("1", 0.0), ("10⁶⁰⁰", 600.0)]);
    assert!((decades(dots(&svg).last().unwrap()[1]) - 616.5).abs() < 4.0);
    assert!(has_text(
        &svg,
        "The degrees of the Tonelli–Shanks polynomials modulo 12289"
    ));

    let p = (sqrtpoly::BigUint::from(1u8) << 127u8) - 1u8;
    let svg = minima(format!("{MINIMA}{p},proved,{0},{0}\n", (&p + 1u8) >> 2u8)).unwrap();
    let bits = scale(&svg, "x", [("20", 20.0), ("100", 100.0)]);
    assert!((bits(dots(&svg)[3][0]) - 127.0).abs() < 0.5);
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let quoted = |line: &str| format!("\"{}\"\r\n", line.replace(',', "\";\""));
    let utf16 = |text: String| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let resaved = |text: &str| -> [Vec<u8>; 5] {
        [
            format!("\u{feff}{}", text.lines().map(quoted).collect::<String>()).into(),
            utf16(format!("\u{feff}{}", text.replace(',', "\t"))),
            format!(
                "Results,,\n\n{},,,\n",
                text.to_uppercase().replace('_', " ")
            )
            .into(),
            text.replace('\n', "\r").into(),
            text.repeat(2).into(),
        ]
    };
    for (for_minima, for_degrees) in resaved(MINIMA).into_iter().zip(resaved(DEGREES)) {
        assert_eq!(minima(for_minima), Ok(minima(MINIMA).unwrap()));
        assert_eq!(
            degrees("113", for_degrees),
            Ok(degrees("113", DEGREES).unwrap())
        );
    }
    for rounded in [
        "7.14199E+16",
        "\"7,14E+16\"",
        "71419916214583400",
        "\"71,419,916,214,583,400\"",
    ] {
        let text = DEGREES.replace("71419916214583440", rounded);
        assert_eq!(
            degrees("113", text),
            Ok(degrees("113", DEGREES).unwrap()),
            "{rounded}"
        );
    }
}

#[test]
fn json_gives_the_same_picture_as_csv() {
    let objects = [
        r#"{"p":"41","status":"proved","degree":"17","lower_bound":"17","terms":[["17","15"]]}"#,
        "{\n  \"p\": 233, \"status\": \"bounded\",\n  \"degree\": 102, \"lower_bound\": 84, \"count\": null\n}",
    ];
    let expected = plot(&["minima", "40..300", "--from", "-"], MINIMA).unwrap();
    assert_eq!(minima(objects.join("\n")).unwrap(), expected);
    assert_eq!(
        minima(format!("[{}]", objects.join(","))).unwrap(),
        expected
    );
}

#[test]
fn a_fresh_computation_draws_what_its_results_draw() {
    for (command, subject, question) in [
        ("min", "minima", "3..89"),
        ("degrees", "degrees", "3"),
        ("degrees", "degrees", "17"),
        ("degrees", "degrees", "61"),
        ("degrees", "degrees", "61 --order 30"),
        ("degrees", "degrees", "113 --ts"),
        ("degrees", "degrees", "2^255-19 --ts"),
    ] {
        let question: Vec<_> = question.split(' ').collect();
        let fresh = plot(&[&[subject], &question[..]].concat(), "").unwrap();
        for format in ["json", "csv"] {
            let mut search = assert_cmd::Command::new(env!("CARGO_BIN_EXE_sqrtpoly"));
            let results = search
                .arg(command)
                .args(&question)
                .args(["--format", format])
                .unwrap()
                .stdout;
            let drawn = plot(&[subject, question[0], "--from", "-"], results);
            assert_eq!(
                drawn.as_ref(),
                Ok(&fresh),
                "{command} {question:?} {format}"
            );
        }
    }
    refused(plot(&["degrees", "1009"], ""), 3, "1009");
    refused(
        plot(&["minima", "--from", "-", "--time", "1s"], ""),
        2,
        "cannot be used",
    );
}

#[test]
fn results_for_one_prime_are_combined() {
    let more = format!("{MINIMA}41,bounded,18,14\n233,bounded,102,90\n");
    assert_eq!(
        minima(more).unwrap(),
        minima(MINIMA.replace(",84,", ",90,")).unwrap()
    );
    refused(
        minima(format!("{MINIMA}41,proved,18,18\n")),
        2,
        "line 7: this contradicts",
    );
}

#[test]
fn the_total_tells_which_polynomials_are_counted() {
    let table = "p,order,degree,count,expected\n61,2,23,4,4\n61,6,28,60,59\n";
    let chosen = |options: &[&str]| {
        plot(
            &[&["degrees", "61", "--from", "-"], options].concat(),
            table,
        )
    };
    assert!(has_text(&chosen(&["--ts"]).unwrap(), "23"));
    assert!(has_text(&chosen(&["--order", "6"]).unwrap(), "28"));
    refused(chosen(&["--order", "10"]), 2, "alternating order 10");
    refused(chosen(&[]), 2, "all square-root polynomials");
}

#[test]
fn damage_is_reported_with_its_line() {
    for (from, to, cause) in [
        ("29,proved", "27,proved", "line 4: p: 27 is not prime"),
        (
            "29,proved",
            "1.1E+19,proved",
            "line 4: p: `1.1E+19` has lost its last digits",
        ),
        ("29,proved", "29,provd", "line 4: status: `provd`"),
        ("29,proved", "\n\r\n29,", "line 6: `status` is missing"),
        ("17,17", "71,71", "line 5: the degree 71 is impossible"),
        ("17,17", "17,16", "line 5: the degree 17 is called proved"),
        ("102,84", "84,102", "line 6: the degree 84 is below"),
        ("102,84", "####,84", "line 6: degree: `####`"),
        ("4,join", "4,\"join", "line 4: a quote is never closed"),
        ("4,join", "4,join,5", "line 4: there are more cells"),
        ("count", "degree", "two columns called `degree`"),
        (
            "p,status",
            "q,status",
            "line 1: this is neither JSON nor a table",
        ),
    ] {
        refused(minima(MINIMA.replace(from, to)), 2, cause);
    }
    for (from, to, cause) in [
        (
            "29,11,4,19\n",
            "",
            "line 2: the counts for p = 29 add up to 16380",
        ),
        (
            "29,11,4",
            "29,12,4",
            "line 3: the degree 12 has another count on line 2",
        ),
        ("29,11,4", "29,14,4", "line 2: the degree 14 is impossible"),
        ("672", "-672", "line 5: count"),
        (
            "15820",
            "15.000",
            "line 4: count: `15.000` may hold thousands or decimals",
        ),
    ] {
        refused(degrees("29", DEGREES.replace(from, to)), 2, cause);
    }
    let line = r#"{"p":"11","status":"proved","degree":"3","lower_bound":"3"}"#;
    refused(
        minima(format!("{line}\n{}\n{line}\n", &line[..24])),
        2,
        "line 2: the JSON",
    );
    refused(
        minima(format!("{line}\n\n17\n")),
        2,
        "line 3: a JSON object",
    );
    refused(minima(DEGREES), 2, "a result of `sqrtpoly min`");
    refused(minima("p,status\n"), 2, "no results");
    refused(minima(*b"PK\x03\x04\xff"), 2, "save it as CSV");
    refused(degrees("31", DEGREES), 2, "no file has a row for p = 31");
}

#[test]
fn a_title_stays_text() {
    let titled = |title| plot(&["minima", "--from", "-", "--title", title], MINIMA).unwrap();
    let svg = titled("-<b>a</b> & \"b\"\u{7}\n]]>");
    assert_eq!(
        texts(&svg)[0].1,
        "-&lt;b&gt;a&lt;/b&gt; &amp; &quot;b&quot; ]]&gt;"
    );
    let long = "degrees ".repeat(30);
    let svg = titled(&long);
    let lines: Vec<_> = texts(&svg)[..3].iter().map(|text| text.1).collect();
    assert_eq!(lines.join(" "), long.trim());
}

#[test]
fn the_output_is_an_svg_file() {
    let directory = tempfile::tempdir().unwrap();
    let path = |name: &str| directory.path().join(name).to_str().unwrap().to_owned();
    let to = |name| {
        plot(
            &[
                "minima",
                "--from",
                &path("min.csv"),
                "--output",
                &path(name),
            ],
            "",
        )
    };
    refused(to("min.svg"), 4, "min.csv");
    std::fs::write(path("min.csv"), MINIMA).unwrap();
    refused(to("min.csv"), 2, "should end in .svg");
    refused(to("missing/min.svg"), 4, "no directory");
    assert_eq!(to("min.svg").as_deref(), Ok(""));
    assert_eq!(
        std::fs::read_to_string(path("min.svg")).unwrap(),
        minima(MINIMA).unwrap()
    );
    refused(
        plot(&["minima", "--from", "-", "--format", "json"], ""),
        2,
        "only SVG",
    );
}

#[test]
fn each_picture_has_an_example_in_its_help() {
    for subject in ["minima", "degrees"] {
        let example = format!("  sqrtpoly plot {subject} ");
        assert!(plot(&["--help"], "").unwrap().contains(&example));
        assert!(plot(&[subject, "--help"], "").unwrap().contains(&example));
    }
    refused(plot(&[], ""), 2, "minima, degrees");
}
