:- use_module(library(ordsets)).

:- begin_tests(ordsets).

test(is_ordset_1) :- is_ordset([a, b]).
test(is_ordset_2, fail) :- is_ordset([a, a]).
test(ord_empty_1, R == []) :- ord_empty(R).
test(ord_seteq_1) :- ord_seteq([a], [a]).
test(list_to_ord_set_1, R == [a, b]) :- list_to_ord_set([b, a, b], R).
test(ord_memberchk_1) :- ord_memberchk(e, [a, b, c, d, e]).
test(ord_memberchk_2, fail) :- ord_memberchk(c, [c, a]).
test(ord_add_element_1, R == [a, b, c]) :- ord_add_element([a, c], b, R).
test(ord_add_element_2, fail) :- ord_add_element(foo, b, _).
test(ord_del_element_1, R == [a]) :- ord_del_element([a, b], b, R).
test(ord_selectchk_1, R == [a, c]) :- ord_selectchk(b, [a, b, c], R).
test(ord_intersect_1) :- ord_intersect([a, b], [b]).
test(ord_intersect_2, R == [b]) :- ord_intersect([a, b], [b], R).
test(ord_disjoint_1) :- ord_disjoint([a], [b]).
test(ord_subset_1) :- ord_subset([b], [a, b]).
test(ord_subset_2, fail) :- ord_subset([c], [a, b]).
test(ord_intersection_1, R == [b]) :- ord_intersection([a, b], [b, c], R).
test(ord_intersection_2, R == [b]) :- ord_intersection([[a, b], [b, c]], R).
test(ord_intersection_3, fail) :- ord_intersection([], _).
test(ord_intersection_4, [R, S] == [[b], [c]]) :- ord_intersection([a, b], [b, c], R, S).
test(ord_subtract_1, R == [a, c]) :- ord_subtract([a, b, c], [b], R).
test(ord_union_1, R == [a, b, c]) :- ord_union([a, c], [b, c], R).
test(ord_union_2, error(existence_error(matching_rule, _))) :- ord_union(foo, [], _).
test(ord_union_3, R == [a, b, c]) :- ord_union([[c], [a], [b]], R).
test(ord_union_4, [R, S] == [[a, b, c], [b]]) :- ord_union([a, c], [b, c], R, S).
test(ord_symdiff_1, R == [a, c]) :- ord_symdiff([a, b], [b, c], R).

:- end_tests(ordsets).
