:- use_module(library(gensym)).

:- begin_tests(gensym).

test(gensym_1, [R, S] == [one1, one2]) :- reset_gensym(one), gensym(one, R), gensym(one, S).
test(gensym_2, R == two1) :- gensym(two, _), reset_gensym, gensym(two, R).
test(gensym_3, error(instantiation_error)) :- gensym(_, _).

:- end_tests(gensym).
