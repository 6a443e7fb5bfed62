//! The commands that search: `min`, `degrees`, `halfsum` and `merge`.
