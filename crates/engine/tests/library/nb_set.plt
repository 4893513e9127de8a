:- use_module(library(nb_set)).

:- begin_tests(nb_set).

test(add_nb_set_1, [R, S] == [true, false]) :-
    empty_nb_set(Set), add_nb_set(a, Set, R), add_nb_set(a, Set, S).
test(size_nb_set_1, R == 1) :-
    empty_nb_set(Set), add_nb_set(f(_), Set), add_nb_set(f(_), Set), size_nb_set(Set, R).
test(nb_set_to_list_1, R == [a, b]) :-
    empty_nb_set(Set), forall(member(X, [b, a, b]), add_nb_set(X, Set)), nb_set_to_list(Set, R).
test(gen_nb_set_1, R == a) :- empty_nb_set(Set), add_nb_set(a, Set), gen_nb_set(Set, R).
test(add_nb_set_2, fail) :- empty_nb_set(Set), add_nb_set(a, Set, false).

:- end_tests(nb_set).
