//! Clauses, grammar rules, entries and their modes.
//!
//! Internal to concolog: this API may change in any release.
