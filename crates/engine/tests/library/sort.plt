:- use_module(library(sort)).

:- begin_tests(sort).

test(predsort_1, R == [a, b, c]) :- predsort(compare, [c, a, b, a], R).
test(predsort_2, R == [a]) :- predsort([=, _, _]>>true, [a, b, c], R).
test(predsort_3, fail) :- predsort([_, _, _]>>fail, [a, b], _).
test(predsort_4, error(instantiation_error)) :- predsort(compare, _, _).
test(predsort_5, error(existence_error(type, foo))) :- predsort(compare, foo, _).

:- end_tests(sort).
