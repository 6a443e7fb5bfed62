//! Result files given to `plot`: no panic, and a status that blames the input. Run it with
//! `-close_fd_mask=3` to hide the command's output.

#![no_main]

use std::ffi::OsString;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    for subject in [&["minima"][..], &["degrees", "29"]] {
        let words = ["sqrtpoly", "plot"]
            .iter()
            .chain(subject)
            .chain(&["--from"]);
        let args = words.map(OsString::from).chain([file.path().into()]);
        assert!(matches!(sqrtpoly::cli::run(args), 0 | 2 | 3));
    }
});
