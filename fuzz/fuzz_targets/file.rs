//! Files given to `check`, which adds encodings, tables and bare lists: no panic, and a status
//! that blames the input. Run it with `-close_fd_mask=3` to hide the command's output.

#![no_main]

use std::ffi::OsString;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let args = [
        "sqrtpoly",
        "check",
        "41",
        "--tree",
        "--coefficients",
        "ascending",
        "--file",
    ]
    .map(OsString::from);
    assert!(sqrtpoly::cli::run(args.into_iter().chain([file.path().into()])) <= 3);
});
