:- use_module(library(ugraphs)).

:- begin_tests(ugraphs).

test(vertices_edges_to_ugraph_1, R == [a-[b, c], b-[], c-[], z-[]]) :-
    vertices_edges_to_ugraph([z], [a-b, a-c], R).
test(vertices_1, R == [a, b]) :- vertices([a-[b], b-[]], R).
test(edges_1, R == [a-b]) :- edges([a-[b], b-[]], R).
test(add_vertices_1, R == [a-[], b-[], c-[]]) :- add_vertices([b-[]], [c, a], R).
test(del_vertices_1, R == [a-[]]) :- del_vertices([a-[b], b-[]], [b], R).
test(add_edges_1, R == [a-[b], b-[]]) :- add_edges([a-[]], [a-b], R).
test(del_edges_1, R == [a-[], b-[]]) :- del_edges([a-[b], b-[]], [a-b], R).
test(neighbours_1, R == [b]) :- neighbours(a, [a-[b], b-[]], R).
test(neighbors_1, fail) :- neighbors(z, [a-[]], _).
test(transpose_ugraph_1, R == [a-[], b-[a]]) :- transpose_ugraph([a-[b], b-[]], R).
test(complement_1, R == [a-[], b-[a]]) :- complement([a-[b], b-[]], R).
test(compose_1, R == [a-[c], b-[], c-[]]) :- compose([a-[b], b-[]], [b-[c], c-[]], R).
test(ugraph_union_1, R == [a-[b, c], c-[]]) :- ugraph_union([a-[b]], [a-[c], c-[]], R).
test(reachable_1, R == [a, b]) :- reachable(a, [a-[b], b-[], c-[]], R).
test(transitive_closure_1, R == [a-[b, c], b-[c], c-[]]) :-
    transitive_closure([a-[b], b-[c], c-[]], R).
test(top_sort_1, R == Order) :-
    current_prolog_flag(version, Version),
    ( Version < 90109 -> Order = [a, c, b, d, e] ; Order = [a, e, b, c, d] ),
    top_sort([a-[b, c], b-[d], c-[d], d-[], e-[]], R).
test(top_sort_2, fail) :- top_sort([a-[a]], _).

:- end_tests(ugraphs).
