//! Text to terms, and back.
//!
//! Internal to concolog: this API may change in any release.
