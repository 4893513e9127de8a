:- use_module(library(terms)).

:- begin_tests(terms).

test(variant_1) :- variant(f(_), f(_)).
test(subsumes_chk_1, fail) :- subsumes_chk(f(a), f(_)).
test(subsumes_1, R == a) :- subsumes(f(R), f(a)).
test(same_functor_1, R =@= f(_)) :- same_functor(f(a), R).
test(same_functor_2, [R, S] =@= [f(_), 1]) :- same_functor(R, f(a), S).
test(same_functor_3, [R, S, T] =@= [f(_), f, 1]) :- same_functor(f(a), R, S, T).
test(mapargs_1, R == f(2, 3)) :- mapargs(succ, f(1, 2), R).
test(mapsubterms_1, R =@= f(b, [b, c], _)) :- mapsubterms([a, b]>>true, f(a, [a, c], _), R).
test(mapsubterms_var_1, R == f(v, a)) :- mapsubterms_var([X, v]>>var(X), f(_, a), R).
test(foldsubterms_1, R == 3) :- foldsubterms([X, A, B]>>(integer(X), B is A+X), f(1, g(2)), 0, R).
test(foldsubterms_2, [R, S] == [f(0, 1), 2]) :-
    foldsubterms([a, N, N, M]>>succ(N, M), f(a, a), R, 0, S).

:- end_tests(terms).
