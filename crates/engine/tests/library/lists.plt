:- use_module(library(lists)).

:- begin_tests(lists).

test(member_1, all(R == [a, b])) :- member(R, [a, b]).
test(member_2, R == a) :- member(R, [a|b]).
test(member_3, fail) :- member(_, foo).
test(append_1, R == [a, b]) :- append([a], [b], R).
test(append_2, all([R, S] == [[[], [a, b]], [[a], [b]], [[a, b], []]])) :- append(R, S, [a, b]).
test(append_3, R == [a, b]) :- append([[a], [], [b]], R).
test(append_4, error(type_error(list, foo))) :- append(foo, _).
test(prefix_1, all(R == [[], [a]])) :- prefix(R, [a]).
test(select_1, all([R, S] == [[a, [b]], [b, [a]]])) :- select(R, [a, b], S).
test(select_2, all(R == [[x, a], [a, x]])) :- select(x, R, [a]).
test(selectchk_1, R == [b, a]) :- selectchk(a, [a, b, a], R).
test(select_3, all(R == [[x, a], [a, x]])) :- select(a, [a, a], x, R).
test(selectchk_2, R == [x, a]) :- selectchk(a, [a, a], x, R).
test(nextto_1, all([R, S] == [[1, 2], [2, 3]])) :- nextto(R, S, [1, 2, 3]).
test(delete_1, R == [g]) :- delete([f(1), g, f(2)], f(_), R).
test(nth0_1, R == b) :- nth0(1, [a, b], R).
test(nth0_2, all([R, S] == [[0, a], [1, b]])) :- nth0(R, [a, b], S).
test(nth0_3, fail) :- nth0(-1, [a], _).
test(nth0_4, error(type_error(integer, a))) :- nth0(a, [a], _).
test(nth0_5, R =@= [_, x|_]) :- nth0(1, R, x).
test(nth1_1, fail) :- nth1(0, [a], _).
test(nth1_2, R == 2) :- nth1(R, [a, b], b).
test(nth0_6, R == [a, x, b]) :- nth0(1, R, x, [a, b]).
test(nth0_7, error(type_error(nonneg, -1))) :- nth0(-1, [a], _, _).
test(nth1_3, all([R, S, T] == [[1, a, [b]], [2, b, [a]]])) :- nth1(R, [a, b], S, T).
test(nth1_4, error(type_error(positive_integer, 0))) :- nth1(0, [a], _, _).
test(last_1, R == b) :- last([a, b], R).
test(last_2, fail) :- last([a|b], _).
test(proper_length_1, R == 1) :- proper_length([a], R).
test(proper_length_2, fail) :- proper_length([a|_], _).
test(same_length_1, R =@= [_, _]) :- same_length([a, b], R).
test(reverse_1, R == [b, a]) :- reverse([a, b], R).
test(reverse_2, R == [b, a]) :- reverse(R, [a, b]).
test(permutation_1, all(R == [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]])) :-
    permutation([1, 2, 3], R).
test(permutation_2, all(R == [[1, 2], [2, 1]])) :- permutation(R, [1, 2]).
test(permutation_3, error(type_error(list, foo))) :- permutation(foo, _).
test(flatten_1, R =@= [a, b, _, c]) :- flatten([a, [b, [], [_]]|c], R).
test(clumped_1, R == [a-2, b-1, a-1]) :- clumped([a, a, b, a], R).
test(max_member_1, R == a) :- max_member(R, [1, a, 2]).
test(min_member_1, R == 1.0) :- min_member(R, [b, 1.0, 1]).
test(max_member_2, fail) :- max_member(_, []).
test(max_member_3, R == 1) :- max_member(@>=, R, [2, 1, 3]).
test(min_member_2, R == 3) :- min_member(@>=, R, [2, 1, 3]).
test(sum_list_1, R == 3.5) :- sum_list([1, 2.5], R).
test(sum_list_2, error(existence_error(matching_rule, _))) :- sum_list(foo, _).
test(sum_list_3, error(type_error(evaluable, a/0))) :- sum_list([a], _).
test(max_list_1, R == 3) :- max_list([1, 3, 2], R).
test(max_list_2, R == a) :- max_list([a], R).
test(min_list_1, R == 1) :- min_list([2, 1], R).
test(min_list_2, fail) :- min_list([], _).
test(numlist_1, R == [1, 2, 3]) :- numlist(1, 3, R).
test(numlist_2, fail) :- numlist(2, 1, _).
test(numlist_3, error(type_error(integer, a))) :- numlist(a, 1, _).
test(is_set_1) :- is_set([a, b]).
test(is_set_2, fail) :- is_set([a, a]).
test(list_to_set_1, R == [b, a, 1, 1.0]) :- list_to_set([b, a, b, 1, 1.0], R).
test(list_to_set_2, error(type_error(list, foo))) :- list_to_set(foo, _).
test(intersection_1, R == [a, a]) :- intersection([a, b, a], [a], R).
test(union_1, R == [b, c, a]) :- union([a, b], [c, a], R).
test(subtract_1, R == [a, a]) :- subtract([a, b, a], [b], R).
test(subtract_2, error(existence_error(matching_rule, _))) :- subtract(_, [], _).
test(subset_1) :- subset([a], [b, a]).
test(subset_2, fail) :- subset([c], [a]).

:- end_tests(lists).
