:- use_module(library(solution_sequences)).

:- begin_tests(solution_sequences).

test(distinct_1, all(R == [b, a])) :- distinct(member(R, [b, a, b])).
test(distinct_2, all([R, S] == [[a, 1], [b, 3]])) :- distinct(R, member(R-S, [a-1, a-2, b-3])).
test(reduced_1, all(R == [a])) :- reduced(member(R, [a, a])).
test(reduced_2, all(R == [a, b])) :- reduced(R, member(R, [a, b, a]), []).
test(limit_1, all(R == [a, b])) :- limit(2, member(R, [a, b, c])).
test(limit_2, fail) :- limit(0, true).
test(offset_1, R == b) :- offset(1, member(R, [a, b])).
test(offset_2, error(domain_error(not_less_than_zero, -1))) :- offset(-1, true).
test(call_nth_1, R == b) :- call_nth(member(R, [a, b, c]), 2).
test(call_nth_2, all([R, S] == [[a, 1], [b, 2]])) :- call_nth(member(R, [a, b]), S).
test(call_nth_3, error(domain_error(not_less_than_one, 0))) :- call_nth(true, 0).
test(order_by_1, all([R, S] == [[2, c], [1, a], [1, b]])) :-
    order_by([desc(R), asc(S)], member(R-S, [1-b, 2-c, 1-a])).
test(order_by_2, error(domain_error(order_specifier, foo))) :- order_by([foo], true).
test(group_by_1, all([R, S] == [[a, [1, 3]], [b, [2]]])) :-
    group_by(R, V, member(R-V, [a-1, b-2, a-3]), S).

:- end_tests(solution_sequences).
