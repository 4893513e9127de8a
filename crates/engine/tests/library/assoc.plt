:- use_module(library(assoc)).

:- begin_tests(assoc).

test(empty_assoc_1, R == t) :- empty_assoc(R).
test(list_to_assoc_1, R == t(c, 3, <, t(b, 2, <, t(a, 1, -, t, t), t), t(d, 4, -, t, t))) :-
    list_to_assoc([b-2, a-1, d-4, c-3], R).
test(list_to_assoc_2, error(domain_error(unique_key_pairs, [a-1, a-2]))) :-
    list_to_assoc([a-1, a-2], _).
test(list_to_assoc_3, error(type_error(list, foo))) :- list_to_assoc(foo, _).
test(ord_list_to_assoc_1, R == t(b, 2, <, t(a, 1, -, t, t), t)) :- ord_list_to_assoc([a-1, b-2], R).
test(ord_list_to_assoc_2, error(domain_error(key_ordered_pairs, [b-1, a-2]))) :-
    ord_list_to_assoc([b-1, a-2], _).
test(rotation_1, R == t(2, v, -, t(1, v, -, t, t), t(3, v, -, t, t))) :-
    foldl([K, A, B]>>put_assoc(K, A, v, B), [1, 2, 3], t, R).
test(rotation_2, R == t(2, v, -, t(1, v, -, t, t), t(3, v, -, t, t))) :-
    foldl([K, A, B]>>put_assoc(K, A, v, B), [3, 2, 1], t, R).
test(rotation_3, R == t(2, v, -, t(1, v, -, t, t), t(3, v, -, t, t))) :-
    foldl([K, A, B]>>put_assoc(K, A, v, B), [1, 3, 2], t, R).
test(rotation_4, R == t(2, v, -, t(1, v, -, t, t), t(3, v, -, t, t))) :-
    foldl([K, A, B]>>put_assoc(K, A, v, B), [3, 1, 2], t, R).
test(put_assoc_1, error(existence_error(matching_rule, _))) :- put_assoc(a, foo, 1, _).
test(get_assoc_1, error(type_error(btree, foo))) :- get_assoc(a, foo, _).
test(get_assoc_2, error(instantiation_error)) :- get_assoc(a, _, _).
test(get_assoc_3, fail) :- get_assoc(a, t, _).
test(get_assoc_4, R == 2) :- list_to_assoc([a-1, b-2, c-3], A), get_assoc(b, A, R).
test(get_assoc_5, [R, S] == [1, t(b, 2, -, t(a, 9, -, t, t), t(c, 3, -, t, t))]) :-
    list_to_assoc([a-1, b-2, c-3], A), get_assoc(a, A, R, S, 9).
test(put_assoc_2, R == t(b, 2, -, t(a, 9, -, t, t), t(c, 3, -, t, t))) :-
    list_to_assoc([a-1, b-2, c-3], A), put_assoc(a, A, 9, R).
test(gen_assoc_1, all([R, S] == [[a, 1], [b, 2], [c, 3]])) :-
    list_to_assoc([a-1, b-2, c-3], A), gen_assoc(R, A, S).
test(assoc_to_list_1, R == [a-1, b-2, c-3]) :-
    list_to_assoc([a-1, b-2, c-3], A), assoc_to_list(A, R).
test(assoc_to_keys_1, R == [a, b, c]) :- list_to_assoc([a-1, b-2, c-3], A), assoc_to_keys(A, R).
test(assoc_to_values_1, R == [1, 2, 3]) :- list_to_assoc([a-1, b-2, c-3], A), assoc_to_values(A, R).
test(max_assoc_1, [R, S] == [c, 3]) :- list_to_assoc([a-1, b-2, c-3], A), max_assoc(A, R, S).
test(min_assoc_1, [R, S] == [a, 1]) :- list_to_assoc([a-1, b-2, c-3], A), min_assoc(A, R, S).
test(del_assoc_1, [R, S] == [2, t(a, 1, >, t, t(c, 3, -, t, t))]) :-
    list_to_assoc([a-1, b-2, c-3], A), del_assoc(b, A, R, S).
test(del_assoc_2, fail) :- list_to_assoc([a-1, b-2, c-3], A), del_assoc(z, A, _, _).
test(del_min_assoc_1, [R, S, T] == [a, 1, t(b, 2, >, t, t(c, 3, -, t, t))]) :-
    list_to_assoc([a-1, b-2, c-3], A), del_min_assoc(A, R, S, T).
test(del_max_assoc_1, [R, S, T] == [c, 3, t(b, 2, <, t(a, 1, -, t, t), t)]) :-
    list_to_assoc([a-1, b-2, c-3], A), del_max_assoc(A, R, S, T).
test(map_assoc_1) :- list_to_assoc([a-1, b-2, c-3], A), map_assoc(integer, A).
test(map_assoc_2, R == t(b, 3, -, t(a, 2, -, t, t), t(c, 4, -, t, t))) :-
    list_to_assoc([a-1, b-2, c-3], A), map_assoc(succ, A, R).
test(is_assoc_1) :- list_to_assoc([a-1, b-2, c-3], A), is_assoc(A).
test(is_assoc_2, fail) :- is_assoc(t(a, 1, <, t, t)).

:- end_tests(assoc).
