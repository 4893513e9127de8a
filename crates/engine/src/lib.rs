//! The Prolog machine, with shadows for symbolic inputs.
//!
//! Internal to concolog: this API may change in any release.
