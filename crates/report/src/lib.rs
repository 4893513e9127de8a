//! Test records as text, goals, JSON and plunit.
//!
//! Internal to concolog: this API may change in any release.
