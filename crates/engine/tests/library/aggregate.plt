:- use_module(library(aggregate)).

:- begin_tests(aggregate).

test(aggregate_all_1, R == 0) :- aggregate_all(count, fail, R).
test(aggregate_all_2, R == 3) :- aggregate_all(sum(X), member(X, [1, 2]), R).
test(aggregate_all_3, R == 3) :- aggregate_all(max(X), member(X, [1, 1+2]), R).
test(aggregate_all_4, fail) :- aggregate_all(max(_), fail, _).
test(aggregate_all_5) :- aggregate_all(max(_), fail, 3).
test(aggregate_all_6, error(type_error(evaluable, a/0))) :-
    aggregate_all(min(X), member(X, [a]), _).
test(aggregate_all_7, R == max(2, b)) :- aggregate_all(max(X, W), member(X-W, [1-a, 2-b, 2-c]), R).
test(aggregate_all_8, R == min(1, a)) :- aggregate_all(min(X, W), member(X-W, [1-a, 1-b]), R).
test(aggregate_all_9, R == [b, a]) :- aggregate_all(bag(X), member(X, [b, a]), R).
test(aggregate_all_10, R == [a, b]) :- aggregate_all(set(X), member(X, [b, a, b]), R).
test(aggregate_all_11, R == r(2, 3)) :- aggregate_all(r(count, sum(X)), member(X, [1, 2]), R).
test(aggregate_all_12, error(domain_error(aggregate_template, foo))) :- aggregate_all(foo, true, _).
test(aggregate_all_13, R == 1) :- aggregate_all(count, X, member(X, [a, a]), R).
test(aggregate_1, all([R, S] == [[a, 4], [b, 2]])) :-
    aggregate(sum(X), member(R-X, [a-1, b-2, a-3]), S).
test(aggregate_2, R == 2) :- aggregate(count, X^member(X, [a, b]), R).
test(aggregate_3, fail) :- aggregate(count, fail, _).
test(aggregate_4, R == 1) :- aggregate(count, X, member(X, [a, a]), R).
test(foreach_1, R =@= [1, 2|_]) :- foreach(member(X, [1, 2]), nth1(X, R, X)).
test(foreach_2, fail) :- foreach(member(X, [1, 2]), _ = X).
test(free_variables_1, [R, S] =@= [A, [A]]) :- free_variables(f(R, X^g(X)), [], [], S).
test(in_place_1, R == 2) :-
    Cell = c(0), foreach(member(X, [1, 2]), setarg(1, Cell, X)), arg(1, Cell, R).

test(free_variables_order, Free == [Y, X, Z]) :- free_variables(f(X, Y, X), [], [Z], Free).
test(number_as_column, error(type_error(aggregate_template, 1))) :- aggregate_all(f(1), true, _).
:- end_tests(aggregate).
