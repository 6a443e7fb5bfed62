//! Bad input, limits, help and closed pipes.

use std::io::Read;
use std::process::Stdio;

use sqrtpoly::Kernel;

use crate::support::*;

#[test]
fn what_is_no_odd_prime_is_refused_before_any_work() {
    for (p, status, cause) in [
        ("0", 2, "0 is not"),
        ("1", 2, "1 is not"),
        ("2", 2, "odd"),
        ("-7", 2, "negative"),
        ("9", 2, "9 is not prime"),
        ("1024", 2, "1024 is not prime"),
        ("561", 2, "561 is not prime"),
        ("2007193456621", 2, "not prime"),
        ("13.0", 2, "whole number"),
        ("abc", 2, "abc"),
        ("", 2, "empty"),
        ("10^10^10", 3, "bits"),
        ("2^20000+1", 3, "bits"),
    ] {
        run_with(&["min", "41", p], "").fails(status, cause);
        run_with(&["degrees", "41", p], "").fails(status, cause);
        run_with(&["halfsum", p, "1"], "").fails(status, cause);
    }
}

#[test]
fn bad_options_are_refused_before_any_work() {
    for (line, cause) in [
        ("min", "<PRIMES>"),
        ("min 41 200..5", "reversed"),
        ("min 41 24..28", "holds no odd prime"),
        ("min 41 --time soon", "like 30s, 5m, 2h or none"),
        ("min 41 --time -5s", "cannot read the time"),
        ("min 41 --time nan", "cannot read the time"),
        ("min 41 --memory lots", "like 512M or 8G"),
        ("min 41 --memory -1G", "cannot read the size"),
        ("min 41 --threads 0", "from 1 to"),
        ("min 41 --method fast", "auto, join, decode, tree"),
        ("min 41 --split 9", "--split"),
        ("min 41 --all --table", "cannot be used with"),
        ("min 41 --at-least 1", "from 2 to"),
        ("min 41 --at-least 20", "from 2 to"),
        ("min 41 --at-least -3", "negative"),
        ("min 41 43 --at-least 15", "p ≡ 1 mod 4"),
        ("min 41 --shard 1/2", "--state"),
        ("min 41 --state s --shard 0/2", "1 ≤ I ≤ N"),
        ("min 41 --state s --shard 3/2", "1 ≤ I ≤ N"),
        ("min 41 --state s --shard half", "like 3/8"),
        ("degrees 41 --order 5", "4, 20"),
        ("degrees 41 --order 0", "4, 20"),
        ("degrees 41 --order -4", "negative"),
        ("degrees 41 43 --order 4", "1, 3, 7, 21"),
        ("degrees 41 --order 4 --ts", "cannot be used with"),
        ("halfsum 41", "<K>"),
        ("halfsum 41 3 4", "4 is even"),
        ("halfsum 41 x", "x"),
        ("halfsum 41 3 --length 3", "does not divide (p - 1)/2 = 20"),
        ("halfsum 41 3 --length 0", "does not divide"),
        ("merge", "<DIR>"),
    ] {
        let directory = tempfile::tempdir().unwrap();
        run_in(&directory, line).fails(2, cause);
        assert_eq!(directory.path().read_dir().unwrap().count(), 0, "{line}");
    }
}

#[test]
fn a_method_that_cannot_serve_names_one_that_can() {
    for (line, advice) in [
        ("min 41 43 --method decode", "for p = 43 use --method auto"),
        ("min 65537 --method decode", "use --method auto"),
        ("min 41 43 --method tree", "for p = 43 use --method auto"),
        ("min 137 --method tree", "use --method join"),
        ("degrees 137 --method tree", "use --method join"),
        ("degrees 41 --ts --method tree", "use --method join"),
        ("degrees 41 --method decode", "auto, join, tree"),
        ("halfsum 41 3 --method tree", "auto, join"),
        ("min 41 --at-least 15 --method join", "--method decode"),
    ] {
        run(line).fails(2, advice);
    }
}

#[test]
fn work_past_a_limit_is_refused_with_what_to_do() {
    for (line, advice) in [
        ("degrees 257", "degrees 257 would take about"),
        ("degrees 257", "allow it with --time none"),
        ("degrees 173 --time 1ms", "--time none"),
        ("degrees 1009", "--ts or --order"),
        ("degrees 2^255-19", "--ts or --order"),
        ("degrees 65537 --ts", "more than the join takes"),
        ("degrees 137 --memory 1K", "raise --memory"),
        ("min 137 --memory 0", "raise --memory"),
        ("min 1009 --at-least 490", "past the reach of decoding"),
        ("min 1009 --estimate", "gives bounds"),
        ("halfsum 241 1 3 5 7 9 11 13 15 17", "--time none"),
        ("halfsum 1009 1 3 5 7 9 11 13", "fewer exponents"),
        ("halfsum 2^61-1 1", "--length"),
    ] {
        run(line).fails(3, advice);
    }
}

#[test]
fn a_kernel_must_exist_on_this_processor() {
    let with = |kernel| finish(command("min 41").env("SQRTPOLY_SIMD", kernel));
    with("neon").fails(2, "scalar, avx2 and avx512");
    for name in ["avx2", "avx512"] {
        if Kernel::available().all(|kernel| kernel.to_string() != name) {
            with(name).fails(2, "this processor lacks");
        }
    }
}

#[test]
fn one_prime_past_the_budget_does_not_stop_the_others() {
    let result = run("degrees 37..41 257 43");
    assert_eq!((result.status, result.out), (3, run("degrees 37..43").ok()));
    assert!(result.err.starts_with("error: degrees 257 ") && result.err.lines().count() == 1);
}

#[test]
fn a_closed_pipe_ends_a_list_quietly() {
    // The list would take years, so the test ends only if the program notices.
    for line in [
        "min 3..10^8 --time 0s",
        "degrees 3..10^8 --ts --format json",
    ] {
        let mut child = (command(line).stdout(Stdio::piped()).stderr(Stdio::piped()))
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let result = Run::from(child.wait_with_output().unwrap());
        // The second list has primes past the budget, which a slow reader lets it reach.
        assert!(matches!(result.status, 0 | 3), "{result:?}");
        assert!(result.err.lines().all(|line| line.contains("would take")));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_under_the_output_is_an_error() {
    let full = std::fs::File::create("/dev/full").unwrap();
    finish(command("min 5..41").stdout(full)).fails(4, "cannot write the output");
}

#[test]
fn every_command_has_an_example() {
    let help = run("--help").ok();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names: Vec<_> = (listed.take_while(|line| !line.is_empty()))
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !matches!(*name, "" | "help"))
        .collect();
    assert!(names.contains(&"min") && names.contains(&"merge"), "{help}");
    for name in names {
        let help = run(&format!("{name} --help")).ok();
        assert!(help.contains(&format!("  sqrtpoly {name} ")), "{help}");
    }
}

#[cfg(unix)]
#[test]
fn bash_completes_commands_options_and_values() {
    let script = run("completions bash").ok()
        + r#"
offer() {
    COMP_WORDS=(sqrtpoly "$@") COMP_CWORD=$#
    _sqrtpoly sqrtpoly "${COMP_WORDS[$#]}" "${COMP_WORDS[$# - 1]}"
    echo "${COMPREPLY[@]}"
}
offer deg; offer min --sh; offer min --method d"#;
    match assert_cmd::Command::new("bash")
        .write_stdin(script)
        .output()
    {
        Ok(output) => assert_eq!(Run::from(output).ok(), "degrees\n--shard\ndecode\n"),
        Err(_) => skipped("the completions: bash is not installed"),
    }
}
