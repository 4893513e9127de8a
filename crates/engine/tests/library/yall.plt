:- use_module(library(yall)).

:- begin_tests(yall).

test(lambda_1, R == [2, 4]) :- maplist([X, Y]>>(Y is X*2), [1, 2], R).
test(lambda_2, R == 2) :- call([X]>>atom_length(X), ab, R).
test(copies_1, R =@= _) :- L = [X]>>(X = R), call(L, 1).
test(shares_1, R == 1) :- L = {R}/[X]>>(X = R), call(L, 1).
test(free_1, R == 1) :- call({R}/(=(R)), 1).
test(too_few_1, R == lambda_parameters) :-
    L = [a, b]>>true, catch(call(L, a), error(domain_error(R, _), _), true).
test(bad_parameters_1, error(type_error(list, foo))) :- L = foo>>true, call(L, 1).
test(bad_free_1, error(type_error(lambda_free, foo))) :- L = foo/[_]>>true, call(L, 1).
test(is_lambda_1) :- is_lambda([_]>>true).
test(is_lambda_2, fail) :- is_lambda(foo>>true).
test(lambda_calls_1, R =@= p(_)) :- lambda_calls([_]>>p, 2, R).
test(lambda_calls_2, R == p(b)) :- lambda_calls('>>'([_], p, a, b), R).

:- end_tests(yall).
