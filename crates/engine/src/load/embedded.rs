//! The Prolog text that is compiled into the binary.

/// The built-ins that are written in Prolog. They are loaded into module `system` at the start.
pub(super) const SYSTEM: &[&str] = &[
    include_str!("../../library/system/control.pl"),
    include_str!("../../library/system/solutions.pl"),
];

/// The libraries, by the name that `library(Name)` gives them. Each is loaded when it is first needed.
pub(super) const LIBRARIES: &[(&str, &str)] = &[
    ("aggregate", include_str!("../../library/aggregate.pl")),
    ("apply", include_str!("../../library/apply.pl")),
    ("apply_macros", include_str!("../../library/apply_macros.pl")),
    ("assoc", include_str!("../../library/assoc.pl")),
    ("backcomp", include_str!("../../library/backcomp.pl")),
    ("ctypes", include_str!("../../library/ctypes.pl")),
    ("dcg/basics", include_str!("../../library/dcg/basics.pl")),
    ("dcg/high_order", include_str!("../../library/dcg/high_order.pl")),
    ("debug", include_str!("../../library/debug.pl")),
    ("error", include_str!("../../library/error.pl")),
    ("gensym", include_str!("../../library/gensym.pl")),
    ("heaps", include_str!("../../library/heaps.pl")),
    ("lists", include_str!("../../library/lists.pl")),
    ("nb_set", include_str!("../../library/nb_set.pl")),
    ("occurs", include_str!("../../library/occurs.pl")),
    ("option", include_str!("../../library/option.pl")),
    ("ordsets", include_str!("../../library/ordsets.pl")),
    ("pairs", include_str!("../../library/pairs.pl")),
    ("random", include_str!("../../library/random.pl")),
    ("solution_sequences", include_str!("../../library/solution_sequences.pl")),
    ("sort", include_str!("../../library/sort.pl")),
    ("strings", include_str!("../../library/strings.pl")),
    ("terms", include_str!("../../library/terms.pl")),
    ("ugraphs", include_str!("../../library/ugraphs.pl")),
    ("varnumbers", include_str!("../../library/varnumbers.pl")),
    ("yall", include_str!("../../library/yall.pl")),
];
