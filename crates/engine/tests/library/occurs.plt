:- use_module(library(occurs)).

:- begin_tests(occurs).

test(sub_term_1, all(R == [f(g(a), b), g(a), a, b])) :- sub_term(R, f(g(a), b)).
test(contains_term_1, R == a) :- contains_term(g(R), f(g(a))).
test(free_of_term_1) :- free_of_term(b, f(a)).
test(contains_var_1) :- contains_var(X, f(X)).
test(free_of_var_1) :- free_of_var(a, f(_)).
test(sub_var_1, nondet) :- sub_var(a, f(a)).
test(occurrences_of_term_1, R == 2) :- occurrences_of_term(a, f(a, _), R).
test(occurrences_of_var_1, R == 1) :- occurrences_of_var(a, f(a, _), R).

:- end_tests(occurs).
