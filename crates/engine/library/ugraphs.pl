:- module(ugraphs,
          [ add_edges/3, add_vertices/3, complement/2, compose/3, connect_ugraph/3, del_edges/3,
            del_vertices/3, edges/2, neighbors/3, neighbours/3, reachable/3, top_sort/2,
            transitive_closure/2, transpose_ugraph/2, ugraph_layers/2, ugraph_union/3, vertices/2,
            vertices_edges_to_ugraph/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- use_module(library(pairs)).

% A graph is an ordered list of Vertex-Neighbours, where Neighbours is an ordered set.

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges([], []).
edges([From-Tos|Graph], Edges) :-
    edges_from(Tos, From, Edges, Later),
    edges(Graph, Later).

edges_from([], _, End, End).
edges_from([To|Tos], From, [From-To|Edges], End) :- edges_from(Tos, From, Edges, End).

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Froms, Tos),
    append(Froms, Tos, Ends),
    append(Vertices, Ends, Mentioned),
    sort(Mentioned, All),
    maplist(isolated, All, Empty),
    group_pairs_by_key(Sorted, Connected),
    ugraph_union(Empty, Connected, Graph).

isolated(Vertex, Vertex-[]).

ugraph_union(Graph, [], Graph) :- !.
ugraph_union([], Graph, Graph) :- !.
ugraph_union([X-Xs|First], [Y-Ys|Second], Union) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  Union = [X-Xs|Rest],
        ugraph_union(First, [Y-Ys|Second], Rest)
    ;   Order = (=)
    ->  ord_union(Xs, Ys, Both),
        Union = [X-Both|Rest],
        ugraph_union(First, Second, Rest)
    ;   Union = [Y-Ys|Rest],
        ugraph_union([X-Xs|First], Second, Rest)
    ).

add_vertices(Graph, Vertices, Larger) :-
    msort(Vertices, Sorted),
    maplist(isolated, Sorted, Added),
    ugraph_union(Graph, Added, Larger).

add_edges(Graph, Edges, Larger) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph, Added, Larger).

del_vertices(Graph, Vertices, Smaller) :-
    sort(Vertices, Gone),
    convlist(without_vertices(Gone), Graph, Smaller).

without_vertices(Gone, From-Tos, From-Kept) :-
    \+ ord_memberchk(From, Gone),
    ord_subtract(Tos, Gone, Kept).

del_edges(Graph, Edges, Smaller) :-
    vertices_edges_to_ugraph([], Edges, Gone),
    maplist(without_edges(Gone), Graph, Smaller).

without_edges(Gone, From-Tos, From-Kept) :-
    successors(Gone, From, Cut),
    ord_subtract(Tos, Cut, Kept).

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

neighbours(Vertex, [From-Tos|Graph], Neighbours) :-
    (   From == Vertex
    ->  Neighbours = Tos
    ;   neighbours(Vertex, Graph, Neighbours)
    ).

successors(Graph, Vertex, Tos) :- ( neighbours(Vertex, Graph, Found) -> Tos = Found ; Tos = [] ).

transpose_ugraph(Graph, Transposed) :-
    edges(Graph, Edges),
    vertices(Graph, Vertices),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(unconnected(Vertices), Graph, Complement).

unconnected(Vertices, From-Tos, From-Others) :-
    ord_add_element(Tos, From, Taken),
    ord_subtract(Vertices, Taken, Others).

compose(First, Second, Composed) :-
    vertices(First, Xs),
    vertices(Second, Ys),
    ord_union(Xs, Ys, Vertices),
    maplist(two_steps(First, Second), Vertices, Composed).

two_steps(First, Second, From, From-Tos) :-
    successors(First, From, Middles),
    maplist(successors(Second), Middles, Sets),
    ord_union(Sets, Tos).

reachable(Vertex, Graph, Reached) :- spread([Vertex], Graph, [Vertex], Reached).

spread([], _, Reached, Reached).
spread([Vertex|Queue], Graph, Seen, Reached) :-
    neighbours(Vertex, Graph, Tos),
    ord_union(Seen, Tos, More, New),
    append(Queue, New, Longer),
    spread(Longer, Graph, More, Reached).

transitive_closure(Graph, Closure) :-
    vertices(Graph, Vertices),
    foldl(bypass, Vertices, Graph, Closure).

bypass(Via, Graph, Extended) :-
    neighbours(Via, Graph, Beyond),
    maplist(extend(Via, Beyond), Graph, Extended).

extend(Via, Beyond, From-Tos, From-All) :-
    (   ord_memberchk(Via, Tos)
    ->  ord_union(Tos, Beyond, All)
    ;   All = Tos
    ).

% The new vertex comes before all others in the standard order.
connect_ugraph([], 0, []) :- !.
connect_ugraph(Graph, Start, [Start-Vertices|Graph]) :-
    vertices(Graph, Vertices),
    Vertices = [First|_],
    ( var(First) -> instantiation_error(First) ; number(First) -> Start is First-1 ; Start = 0 ).

ugraph_layers([], []) :- !.
ugraph_layers(Graph, [Layer|Layers]) :-
    vertices(Graph, Vertices),
    include(is_source(Graph), Vertices, Layer),
    Layer \== [],
    forall(( member(_-Tos, Graph), member(To, Tos) ), memberchk(To, Vertices)),
    del_vertices(Graph, Layer, Rest),
    ugraph_layers(Rest, Layers).

top_sort(Graph, Sorted) :-
    '$version'(Version),
    Version >= 90109,
    !,
    ugraph_layers(Graph, Layers),
    append(Layers, Sorted).
top_sort(Graph, Sorted) :-
    vertices(Graph, Vertices),
    include(is_source(Graph), Vertices, Sources),
    peel(Sources, Graph, Sorted).

% The vertices that a removal frees go on top of the stack.
peel([], [], []).
peel([Vertex|Stack], Graph, [Vertex|Sorted]) :-
    selectchk(Vertex-Tos, Graph, Rest),
    include(is_source(Rest), Tos, Freed),
    reverse(Freed, Top),
    append(Top, Stack, Sources),
    peel(Sources, Rest, Sorted).

is_source(Graph, Vertex) :- \+ ( member(_-Tos, Graph), ord_memberchk(Vertex, Tos) ).
