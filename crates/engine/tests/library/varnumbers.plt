:- use_module(library(varnumbers)).

:- begin_tests(varnumbers).

test(numbervars_1, R == 1) :- X = f(_, Y), numbervars(X), arg(1, Y, R).
test(varnumbers_1, R =@= f(A, _, A)) :- varnumbers(f('$VAR'(0), '$VAR'(1), '$VAR'(0)), R).
test(varnumbers_2, R =@= f(A, A)) :- varnumbers(f('$VAR'(1), '$VAR'(1)), 1, R).
test(varnumbers_names_1, [R, S] =@= [f(A), ['X'=A]]) :- varnumbers_names(f('$VAR'('X')), R, S).
test(max_var_number_1, R == 3) :- max_var_number(f('$VAR'(3)), -1, R).

:- end_tests(varnumbers).
