#!/usr/bin/env swipl
%expect -g run_tests -g halt
%expect double(
:- initialization(main, main).

main(_) :- double(2, X), writeln(X), halt(1).

%!  double(+N:integer, -Twice) is det.
double(N, Twice) :- Twice is 2 * N.
