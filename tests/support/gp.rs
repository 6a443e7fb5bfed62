//! Runs the real PARI/GP.
//!
//! Without `gp` a test says so and passes, unless `SQRTPOLY_REQUIRE_GP` is set.

/// What GP prints for `script`, or `None` if it is not installed.
pub fn gp(script: String) -> Option<String> {
    let Ok(output) = assert_cmd::Command::new("gp")
        .args(["-q", "-f", "-s", "200M"])
        .write_stdin(script)
        .output()
    else {
        assert!(
            std::env::var_os("SQRTPOLY_REQUIRE_GP").is_none(),
            "SQRTPOLY_REQUIRE_GP is set, but gp did not start"
        );
        super::skipped("a PARI/GP test: gp is not installed");
        return None;
    };
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    Some(String::from_utf8(output.stdout).unwrap())
}
