//! The `sqrtpoly` command: arguments and output.

mod search;

/// Runs the command on `args`, the program's name first, and returns its exit status.
pub fn run(args: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    u8::from(args.into_iter().next().is_none())
}
