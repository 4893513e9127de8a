//! The user's SWI-Prolog.
//!
//! Internal to concolog: this API may change in any release.

use std::process::Command;
use std::sync::{Arc, OnceLock};

use concolog_program::{Dialect, Version};

/// The dialect of the `swipl` on the path, or the default one.
pub fn dialect() -> Arc<Dialect> {
    static FOUND: OnceLock<Arc<Dialect>> = OnceLock::new();
    let ask = || {
        let output = Command::new("swipl").arg("--version").output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        let mut parts = text.split(' ').nth(2)?.split('.').map(|part| part.parse().ok());
        Some(Dialect { version: Version::new(parts.next()??, parts.next()??, parts.next()??) })
    };
    FOUND.get_or_init(|| Arc::new(ask().unwrap_or_default())).clone()
}
