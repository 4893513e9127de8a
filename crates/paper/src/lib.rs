//! The rules and algorithms of the paper, as written.
//!
//! Internal to concolog: this API may change in any release.
