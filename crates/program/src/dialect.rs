//! The SWI-Prolog that a program is meant for.

use std::fmt;

/// A version as the `version` flag gives it: 9.2.9 is 90209.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(pub u32);

impl Version {
    pub const fn new(major: u32, minor: u32, patch: u32) -> Version {
        Version(major * 10_000 + minor * 100 + patch)
    }

    pub fn parts(self) -> [u32; 3] {
        [self.0 / 10_000, self.0 / 100 % 100, self.0 % 100]
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [major, minor, patch] = self.parts();
        write!(f, "{major}.{minor}.{patch}")
    }
}

#[derive(Clone, Debug)]
pub struct Dialect {
    pub version: Version,
}

/// The newest stable release, for a user who has no `swipl`.
impl Default for Dialect {
    fn default() -> Dialect {
        Dialect { version: Version::new(10, 0, 0) }
    }
}

impl Dialect {
    /// Whether it is that version or a later one.
    pub fn since(&self, major: u32, minor: u32, patch: u32) -> bool {
        self.version >= Version::new(major, minor, patch)
    }
}
