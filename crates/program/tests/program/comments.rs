use concolog_program::{Entry, pldoc};
use concolog_syntax::{Operators, ReadFlags, parse, parse_term, writeq};

fn summary(entries: &[Entry]) -> String {
    let describe = |entry: &Entry| match entry.determinism {
        Some(determinism) => format!("{entry} is {}", determinism.name()),
        None => entry.to_string(),
    };
    entries.iter().map(describe).collect::<Vec<_>>().join("; ")
}

#[test]
fn declarations() {
    for (comment, expected) in [
        ("%!  p(+List:list(integer), -Sum) is det.\n%\n%   Adds.", "p(+list(integer),-) is det"),
        ("%% p(+X, -Y) is det\n%% p(-X, +Y) is nondet", "p(+,-) is det; p(-,+) is nondet"),
        ("%! p(+X,\n%!   -Y)\n%!   is semidet.", "p(+,-) is semidet"),
        ("/**\n * p(+X) is multi.\n *\n * q(+X)\n */", "p(+) is multi"),
        ("/** p(?X) */", "p(?)"),
        ("%! g(-X)// is det.\n%! h//.\n%! m:i(+X)//", "g(-)// is det; h//; m:i(+)//"),
        ("%! p(++A, --B, @C, :D, !E, F)", "p(+,-,?,+,+,?)"),
        ("%! p(+integer, +, -atom)", "p(+integer,+,-atom)"),
        ("%! p(+T:tree, +L:list(tree), +X:atom|tree)", "p(+,+list,+)"),
        ("%! p(+X) is det. Tests X.", "p(+) is det"),
        ("%! main is det.", "main is det"),
        ("% p(+X) is det.", ""),
        ("/* p(+X) */", ""),
        ("%% helpers\n%% Some prose (with a gap\n%%%%%%%%", ""),
        ("%% p(X, Y).\n%% p(a, -1).\n%% p(X) :- q(-X).", ""),
    ] {
        assert_eq!(summary(&pldoc::declarations(comment)), expected, "{comment}");
    }
}

#[test]
fn arguments_keep_their_names() {
    let entries = pldoc::declarations("%! p(+List:list, -Sum, ?, +_)");
    let names: Vec<_> = entries[0].arguments.iter().map(|arg| arg.name.as_deref()).collect();
    assert_eq!(names, [Some("List"), Some("Sum"), None, None]);
}

#[test]
fn mode_directives() {
    for (argument, expected) in [("p(+,-)", "p(+,-)"), ("p(?), [q(++), r(x)]", "p(?); q(+)")] {
        assert_eq!(summary(&pldoc::mode_directive(&parse(argument).unwrap())), expected);
    }
}

#[test]
fn goals() {
    let comment = "%?- p(X).\n% X = 1.\n% ?- q(a,\n%      b).\n%?- not a goal.\n%?- 1.";
    let goals = pldoc::goals(comment, &Operators::default(), &ReadFlags::default());
    assert_eq!(
        goals.iter().map(|goal| writeq(&goal.term)).collect::<Vec<_>>(),
        ["p(_0)", "q(a,b)"]
    );
}

#[test]
fn goals_in_pldoc_and_block_comments() {
    for (comment, expected) in [
        ("%!  p(+X)\n%   ==\n%   1 ?- p(1),\n%   |    q.\n%   true.\n%   ==", "p(1),q"),
        ("/** Use:\n * ?- p(a,\n *      b).\n * ?- q(c)\n * yes, it does\n */", "p(a,b) q(c)"),
        ("/* ?- p(1). */", "p(1)"),
        ("% Is it ?- p(1).", ""),
    ] {
        let goals = pldoc::goals(comment, &Operators::default(), &ReadFlags::default());
        assert_eq!(Vec::from_iter(goals.iter().map(|goal| writeq(&goal.term))).join(" "), expected);
    }
}

#[test]
fn consecutive_lines_form_a_block() {
    let source = "% a\n  % b\n\n% c\r\n% d\r\n/* e */\nfact.";
    let read = parse_term(source, &Operators::default(), &ReadFlags::default()).unwrap();
    let blocks = pldoc::blocks(source, &read.comments);
    let texts: Vec<&str> = blocks.iter().map(|block| &source[block.range()]).collect();
    assert_eq!(texts, ["% a\n  % b", "% c\r\n% d", "/* e */"]);
}
