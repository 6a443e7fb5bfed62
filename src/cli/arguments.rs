//! What clap needs around it: values that begin with a minus sign, and errors on one line.

use std::ffi::OsString;
use std::io::Write;
use std::num::NonZeroUsize;

use clap::error::ErrorKind;
use clap::{Arg, Command, Parser};

use super::output::{Outcome, Output};
use crate::Error;

const MAX_THREADS: usize = 4096;

/// Parses `args`, taking `-7`, `-x^3` and `--+-` as values.
///
/// Clap's `allow_hyphen_values` would also swallow the options that follow a list. So such a value
/// is joined to its option by `=`, or else given a leading space, which all our readers skip.
pub(super) fn parse<T: Parser>(args: impl IntoIterator<Item = OsString>) -> Result<T, clap::Error> {
    let command = T::command();
    let mut protected: Vec<OsString> = Vec::new();
    let mut escaped = false;
    for arg in args {
        let Some(text) = arg
            .to_str()
            .filter(|text| !escaped && looks_like_value(&command, text))
        else {
            protected.push(arg);
            continue;
        };
        match protected.last_mut().filter(|last| {
            last.to_str()
                .is_some_and(|last| awaits_value(&command, last))
        }) {
            Some(option) => option.push(format!("={text}")),
            None if text == "--" || text == "-" => {
                escaped = text == "--";
                protected.push(arg);
            }
            None => protected.push(format!(" {text}").into()),
        }
    }
    T::from_arg_matches(&command.try_get_matches_from(protected)?)
}

fn options(command: &Command) -> Box<dyn Iterator<Item = &Arg> + '_> {
    let nested = command.get_subcommands().flat_map(options);
    Box::new(command.get_arguments().chain(nested))
}

fn is_named(option: &Arg, text: &str) -> bool {
    option
        .get_long()
        .is_some_and(|long| text.strip_prefix("--") == Some(long))
        || option
            .get_short()
            .is_some_and(|short| text.chars().eq(['-', short]))
}

/// Whether `text` begins with a minus sign and is no option.
fn looks_like_value(command: &Command, text: &str) -> bool {
    let long = text
        .strip_prefix("--")
        .is_some_and(|name| name.starts_with(char::is_alphabetic));
    text.starts_with('-')
        && !long
        && !matches!(text, "-h" | "-V")
        && !options(command).any(|o| is_named(o, text))
}

fn awaits_value(command: &Command, text: &str) -> bool {
    options(command).any(|option| is_named(option, text) && option.get_action().takes_values())
}

/// Writes the help or the version, or turns clap's message into one line.
pub(super) fn explain(error: &clap::Error, out: &mut Output) -> Outcome {
    let text = error.render().to_string();
    match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayVersion => Ok(out.write_all(text.as_bytes())?),
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            Err(Error::Input("no command was given; `sqrtpoly --help` lists them".into()).into())
        }
        _ => {
            let parts: Vec<String> = (text.trim_start_matches("error: ").split("\n\n"))
                .take_while(|part| {
                    !part.starts_with("Usage:") && !part.starts_with("For more information")
                })
                .map(|part| part.split_whitespace().collect::<Vec<_>>().join(" "))
                .collect();
            Err(Error::Input(parts.join("; ")).into())
        }
    }
}

pub(super) fn thread_count(text: &str) -> Result<NonZeroUsize, String> {
    let count = text
        .trim()
        .parse()
        .ok()
        .filter(|count: &NonZeroUsize| count.get() <= MAX_THREADS);
    count.ok_or_else(|| format!("a whole number from 1 to {MAX_THREADS} is needed"))
}
