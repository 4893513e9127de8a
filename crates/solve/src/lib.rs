//! Goals that meet a path condition.
//!
//! Internal to concolog: this API may change in any release.
