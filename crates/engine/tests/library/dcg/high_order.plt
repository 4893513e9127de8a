:- use_module(library(dcg/high_order)).

:- begin_tests(dcg_high_order).

test(sequence_1, all([R, S] == [[[a, b], []], [[a], [b]], [[], [a, b]]])) :-
    phrase(sequence([X, [X|Xs], Xs]>>true, R), [a, b], S).
test(sequence_2, [R, S] == [[a, b], []]) :-
    phrase(sequence([X, [X|Xs], Xs]>>true, [+], R), [a, +, b], S).
test(sequence_3, fail) :- phrase(sequence([X, [X|Xs], Xs]>>true, [+], _), [a, +]).
test(sequence_4, R == [<, a, +, b, >]) :-
    phrase(sequence([<], [X, [X|Xs], Xs]>>true, [+], [>], [a, b]), R).
test(optional_1, [R, S] == [none, [b]]) :- phrase(optional([a], {R = none}), [b], S).
test(foreach_3, R == [a, b]) :- phrase(foreach(member(X, [a, b]), [X]), R).
test(foreach_4, R == [a, +, b]) :- phrase(foreach(member(X, [a, b]), [X], [+]), R).

:- end_tests(dcg_high_order).
