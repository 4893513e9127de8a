//! Which arguments of control constructs and library predicates are goals.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Data,
    /// A goal that lacks this many arguments.
    Closure(usize),
    /// The body of a grammar rule.
    Grammar,
}

/// What the argument at `position`, counted from 0, is to a built-in or library predicate.
pub(crate) fn role(name: &str, arity: usize, position: usize) -> Role {
    match (name, arity, position) {
        ("," | ";" | "|" | "->" | "*->" | "forall" | "foreach" | "call_cleanup", 2, _)
        | (r"\+" | "not" | "once" | "ignore" | "assertion" | "time" | "distinct" | "$", 1, _)
        | ("setup_call_cleanup", 3, _)
        | ("catch" | "catch_with_backtrace", 3, 0 | 2)
        | ("findall", 3 | 4, 1)
        | ("bagof" | "setof" | "aggregate_all" | "aggregate", 3, 1)
        | ("aggregate_all" | "aggregate" | "findnsols", 4, 2)
        | ("^" | ":" | ">>" | "limit" | "offset" | "distinct" | "order_by", 2, 1)
        | ("with_output_to" | "freeze" | "when" | "call_with_time_limit", 2, 1)
        | ("call_nth" | "call_residue_vars", 2, 0)
        | ("if_", 3, 1 | 2)
        | ("cond_t", 3, 1)
        | ("call_with_depth_limit" | "call_with_inference_limit", 3, 0) => Role::Closure(0),
        ("call" | "maplist" | "foldl" | "scanl" | "convlist" | "map_assoc" | "mapargs", _, 0) => {
            Role::Closure(arity - 1)
        }
        ("include" | "exclude" | "if_" | "cond_t", 3, 0)
        | ("partition", 4, 0)
        | ("," | ";", 3, 0 | 1) => Role::Closure(1),
        ("tfilter" | "tmember_t", 3, 0) | ("tpartition", 4, 0) | ("tmember", 2, 0) => {
            Role::Closure(2)
        }
        ("partition", 6, 0) | ("map_list_to_pairs" | "max_member" | "min_member", 3, 0) => {
            Role::Closure(2)
        }
        ("concurrent_maplist", 2..=4, 0) => Role::Closure(arity - 1),
        ("predsort", 3, 0) => Role::Closure(3),
        ("phrase", 2 | 3, 0) => Role::Grammar,
        _ => Role::Data,
    }
}
