//! Textbook evaluators.
