//! The objects of the paper: sign vectors, families, Tonelli–Shanks, the tree, bounds, the heuristic.
