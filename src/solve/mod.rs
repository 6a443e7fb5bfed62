//! The questions, their costs, and which engine answers each.
