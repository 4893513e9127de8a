//! The testing loop.
//!
//! Internal to concolog: this API may change in any release.
