//! The examples at the end of each `--help`.

pub const OVERVIEW: &str = "\
Examples:
  concolog gen my.pl -o my.plt       Write a plunit suite
  concolog gen . -o test/generated   Write one for each file of a directory or a pack
  concolog check my.pl               Look for faults
  concolog cover .                   Measure the suites that are there

Exit status:
  0  All is well
  1  Findings, differences, failed tests, a failed goal or an unsatisfiable problem
  2  Wrong usage or unreadable input";

pub const GEN: &str = "\
Examples:
  concolog gen my.pl -o my.plt
  concolog gen my.pl --entry 'mean(+list(integer),-)'
  concolog gen nat.pl --entry 'nat(+)' --depth 1 --criterion choice
  concolog gen . -o test/generated
  concolog gen . -o test/generated --check
  concolog gen my.pl -o my.plt --update
  concolog gen --since main -o test/generated";

pub const CHECK: &str = "\
Examples:
  concolog check my.pl
  concolog check my.pl --entry 'mean(+list(integer),-) is det' -o findings.plt
  concolog check . --baseline known.json --write-baseline
  concolog check . --baseline known.json
  concolog check --since main";

pub const DIFF: &str = "\
Examples:
  concolog diff old.pl new.pl
  concolog diff --against HEAD
  concolog diff model.pl answer.pl --entry 'sorted(+list(integer))' --depth 4";

pub const COVER: &str = "\
Examples:
  concolog cover my.pl --tests my.plt
  concolog cover my.pl --tests my.plt --extend -o more.plt
  concolog cover . --fail-under 90
  concolog cover . --tests test/all.pl --run run_all";

pub const MUTATE: &str = "\
Examples:
  concolog mutate my.pl --tests my.plt
  concolog mutate . --mutants drop-clause,comparison --timeout 120
  concolog mutate --since main";

pub const MERGE: &str = "\
Examples:
  concolog merge 1.json 2.json -o all.json   After gen --shard 1/2 -o 1.json, and --shard 2/2";

pub const RUN: &str = "\
Examples:
  concolog run my.pl --goal 'mean([1,2,3], Mean)'
  concolog run --goal 'append(X, Y, [a,b])' --all";

pub const TRACE: &str = "\
Examples:
  concolog trace nat.pl 'nat(s(0))'";

pub const UNIFY: &str = "\
Examples:
  concolog unify 'p(X)' --pos 'p(s(Y))' --neg 'p(s(0))' --ground X
  concolog unify 'p(X,Y)' --pos 'p(a,Z)' --pos 'p(Z,b)' --maximal";

pub const COMPLETIONS: &str = "\
Examples:
  concolog completions bash > ~/.local/share/bash-completion/completions/concolog
  concolog completions fish > ~/.config/fish/completions/concolog.fish";

pub const MAN: &str = "\
Examples:
  concolog man > ~/.local/share/man/man1/concolog.1
  concolog man | man -l -";
