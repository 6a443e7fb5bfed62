//! Units of work: threads, progress, cancelling, checkpoints and shards.
