//! What the supported versions of SWI-Prolog define, by `name/arity`, and which of it touches the real machine.

use rustc_hash::FxHashMap;

use crate::machine::Stop;

/// Groups of predicates, each after a heading that ends in a colon: `iso`, which no program may
/// redefine; `foreign` and `system`, the built-ins in C and in Prolog; and each autoloaded library.
const NAMES: &str = include_str!("swi_names.txt");

/// Predicates with real side effects: `name/arity`, a name at any arity, or the start of a name and `*`.
const BLOCKED: &str = include_str!("blocked.txt");

/// Predicates that are functions of their arguments, in the same notation. The user's SWI-Prolog may be asked.
const PURE: &str = include_str!("pure.txt");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Home {
    System,
    Library,
}

fn group(heading: &str) -> impl Iterator<Item = &'static str> {
    let lines = NAMES.lines().skip_while(move |line| line.strip_suffix(':') != Some(heading));
    lines.skip(1).take_while(|line| line.starts_with(' ')).flat_map(str::split_ascii_whitespace)
}

pub(super) fn homes() -> FxHashMap<&'static str, Home> {
    let mut homes = FxHashMap::default();
    let mut home = Home::System;
    for word in NAMES.split_ascii_whitespace() {
        if word.ends_with("):") {
            home = Home::Library;
        } else if !word.ends_with(':') {
            homes.entry(word).or_insert(home);
        }
    }
    homes
}

pub(crate) fn is_iso(indicator: &str) -> bool {
    group("iso").any(|known| known == indicator)
}

pub(crate) fn is_foreign(indicator: &str) -> bool {
    group("foreign").any(|known| known == indicator)
}

/// Whether SWI-Prolog autoloads from this library.
pub(super) fn is_library(name: &str) -> bool {
    group(&format!("library({name})")).next().is_some()
}

fn is_listed(list: &str, indicator: &str) -> bool {
    let name = indicator.rsplit_once('/').map_or(indicator, |(name, _)| name);
    list.split_ascii_whitespace().any(|pattern| match pattern.strip_suffix('*') {
        Some(start) => name.starts_with(start),
        None => pattern == name || pattern == indicator,
    })
}

pub(super) fn is_blocked(indicator: &str) -> bool {
    is_listed(BLOCKED, indicator)
}

pub(super) fn is_pure(indicator: &str) -> bool {
    is_listed(PURE, indicator)
}

/// How a call ends to a predicate that SWI-Prolog has and the engine does not run.
pub(super) fn refusal(indicator: String) -> Stop {
    if is_blocked(&indicator) { Stop::Blocked(indicator) } else { Stop::Unsupported(indicator) }
}
