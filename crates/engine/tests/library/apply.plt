:- use_module(library(apply)).

:- begin_tests(apply).

test(include_1, R == [a]) :- include(atom, [a, 1], R).
test(exclude_1, R == [1]) :- exclude(atom, [a, 1], R).
test(include_2, fail) :- include(atom, foo, _).
test(convlist_1, R == [2, 3]) :- convlist(succ, [1, 2], R).
test(convlist_2, R == [c]) :- convlist(arg(2), [f(a), f(b, c)], R).
test(partition_1, [R, S] == [[a, b], [1]]) :- partition(atom, [a, 1, b], R, S).
test(partition_2, [R, S, T] == [[1], [2], [3]]) :-
    partition([X, O]>>compare(O, X, 2), [1, 2, 3], R, S, T).
test(partition_3, error(type_error(oneof([<, =, >]), a))) :- partition(=, [a], _, _, _).
test(maplist_1) :- maplist(atom, [a, b]).
test(maplist_2, fail) :- maplist(atom, [a|b]).
test(maplist_3, R == [0, 1]) :- maplist(succ, R, [1, 2]).
test(maplist_4, all(R == [[a, c], [b, c]])) :- maplist(member, R, [[a, b], [c]]).
test(maplist_5, R == [3]) :- maplist(plus, [1], [2], R).
test(maplist_6, fail) :- maplist(plus, [1], [], _).
test(maplist_7, [R, S] == [[a], [[b]]]) :- maplist(nth0, [0], [[a, b]], R, S).
test(foldl_1, R == 3) :- foldl(plus, [1, 2], 0, R).
test(foldl_2, R == 3) :- foldl(call, [plus], [1], 2, R).
test(foldl_3, R == 3) :- foldl(call, [call], [plus], [1], 2, R).
test(foldl_4, R == 3) :- foldl(call, [call], [call], [plus], [1], 2, R).
test(scanl_1, R == [0, 1, 3]) :- scanl(plus, [1, 2], 0, R).
test(scanl_2, R == [2, 3]) :- scanl(call, [plus], [1], 2, R).
test(scanl_3, R == [2, 3]) :- scanl(call, [call], [plus], [1], 2, R).
test(scanl_4, R == [2, 3]) :- scanl(call, [call], [call], [plus], [1], 2, R).

:- end_tests(apply).
