//! The engines: the join, the decoder, the tree method and the witness search.
