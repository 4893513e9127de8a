since(Version) :- current_prolog_flag(version, Ours), Ours >= Version.

case(format("~1s ~2E", [`ab`, 1]), prints("a 1.00E+00")).
case(format("~w~2:|~w", [abc, d]), prints("abc\n  d")).
case((format("~@", [X = 1]), var(X)), true).
case(aggregate_all(max(X), Y^member(X-Y, [1-2]), _), error(existence_error(procedure, (^)/2))).

:- if(since(90106)).
case(subseq([a, b], S, _), all(S, [[], [b], [a], [a, b]])).
case(subseq(_, _, _), error(instantiation_error)).
:- endif.

:- if(since(90317)).
case(foldall(plus(X), member(X, [1, 2]), 0, Sum), all(Sum, [3])).
:- endif.

:- if(since(90334)).
case(format("~a", [1]), error(format_argument_type(a, 1))).
case(format("~3s|~*c", [a, 1+1, 0'x]), prints("a  |xx")).
case(format("a~t~3+~nb~t~3+|"), prints("a  \nb  |")).
:- else.
case((call_cleanup(permutation([a], _), Done = true), var(Done)), true).
case(format("~a ~3s|", [1, a]), prints("1 a|")).
:- endif.
