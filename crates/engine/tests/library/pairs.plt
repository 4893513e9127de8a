:- use_module(library(pairs)).

:- begin_tests(pairs).

test(pairs_keys_values_1, [R, S] == [[a], [1]]) :- pairs_keys_values([a-1], R, S).
test(pairs_keys_values_2, R == [a-1]) :- pairs_keys_values(R, [a], [1]).
test(pairs_keys_values_3, R =@= [_-1]) :- pairs_keys_values(R, _, [1]).
test(pairs_keys_1, R == [a, b]) :- pairs_keys([a-1, b-2], R).
test(pairs_keys_2, fail) :- pairs_keys([a], _).
test(pairs_values_1, R == [1]) :- pairs_values([a-1], R).
test(group_pairs_by_key_1, R == [a-[1, 2], b-[3], a-[4]]) :-
    group_pairs_by_key([a-1, a-2, b-3, a-4], R).
test(transpose_pairs_1, R == [1-b, 2-a]) :- transpose_pairs([a-2, b-1], R).
test(map_list_to_pairs_1, R == [2-ab]) :- map_list_to_pairs(atom_length, [ab], R).

:- end_tests(pairs).
