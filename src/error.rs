//! The one error type of the crate.

/// What went wrong, in the classes that the command's exit status tells apart.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed or asks for something that does not exist.
    #[error("{0}")]
    Input(String),
    /// The input is sound, but past a limit of size, time or memory.
    #[error("{0}")]
    Limit(String),
    /// A file could not be read or written, or saved state cannot be used.
    #[error("{0}")]
    Io(String),
    /// The caller cancelled the work.
    #[error("interrupted")]
    Interrupted,
}

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
