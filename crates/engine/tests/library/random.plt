:- use_module(library(random)).

:- begin_tests(random).

test(random_1) :- random(X), X > 0, X < 1.
test(random_2, R == 3) :- random(3, 4, R).
test(random_3, error(type_error(number, a))) :- random(a, 1, _).
test(random_between_1, R == 2) :- random_between(2, 2, R).
test(random_between_2, fail) :- random_between(2, 1, _).
test(random_member_1, R == a) :- random_member(R, [a]).
test(random_member_2, fail) :- random_member(_, []).
test(random_select_1, [R, S] == [a, []]) :- random_select(R, [a], S).
test(random_permutation_1, R == [a, b, c]) :- random_permutation([b, c, a], P), msort(P, R).
test(random_permutation_2, error(type_error(list, foo))) :- random_permutation(foo, _).
test(random_perm2_1, [R, S] == [a, a]) :- random_perm2(a, a, R, S).
test(randset_1, R == [1, 2, 3]) :- randset(3, 3, R).
test(randseq_1, R == [1]) :- randseq(1, 1, R).
test(randseq_2, fail) :- randseq(3, 2, _).
test(maybe_1) :- maybe(1.0).
test(maybe_2, error(type_error(between(0.0, 1.0), 2))) :- maybe(2).
test(maybe_3, fail) :- maybe(0, 1).

:- end_tests(random).
