//! The `sqrtpoly` command.

fn main() -> std::process::ExitCode {
    sqrtpoly::cli::run(std::env::args_os()).into()
}
