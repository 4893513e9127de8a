:- use_module(library(option)).

:- begin_tests(option).

test(option_1, R == 1) :- option(a(R), [a = 2, a(1)]).
test(option_2, R == 2) :- option(a(R), [a = 2]).
test(option_3, fail) :- option(a(2), [a(1), a(2)]).
test(option_4, error(existence_error(matching_rule, _))) :- option(a(_), foo).
test(option_5, R == 0) :- option(a(R), [], 0).
test(select_option_1, [R, S] == [1, [b(2)]]) :- select_option(a(R), [b(2), a(1)], S).
test(select_option_2, [R, S] == [0, [b(2)]]) :- select_option(a(R), [b(2)], S, 0).
test(merge_options_1, R == [a(3), b(1)]) :- merge_options([b = 1], [b(2), a(3)], R).
test(meta_options_1, R == [a(m:g), b(g)]) :- meta_options(==(a), m:[a(g), b(g)], R).

test(merge_pairs, R == [[a-1], [a(1), b(2)]]) :- maplist([X, Y]>>merge_options(X, [], Y), [[a-1], [a-1, b = 2]], R).
:- end_tests(option).
