//! The built-ins of dicts.

use super::Table;
use crate::database::Native;

pub(super) const TABLES: &[Table<Native>] = &[];
