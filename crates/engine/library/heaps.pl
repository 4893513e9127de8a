:- module(heaps,
          [ add_to_heap/4, delete_from_heap/4, empty_heap/1, get_from_heap/4, heap_size/2,
            heap_to_list/2, is_heap/1, list_to_heap/2, merge_heaps/3, min_of_heap/3,
            min_of_heap/5, singleton_heap/3
          ]).
:- use_module(library(lists)).

% A pairing heap is heap(Tree, Size), where Tree is `nil` or t(Key, Priority, Children).

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

heap_size(heap(_, Size), Size).

add_to_heap(Heap, Priority, Key, Larger) :-
    singleton_heap(Single, Priority, Key),
    merge_heaps(Heap, Single, Larger).

merge_heaps(heap(X, XSize), heap(Y, YSize), heap(Tree, Size)) :-
    link(X, Y, Tree),
    Size is XSize+YSize.

link(nil, Tree, Tree) :- !.
link(Tree, nil, Tree) :- !.
link(t(XKey, X, Xs), t(YKey, Y, Ys), Tree) :-
    (   X @< Y
    ->  Tree = t(XKey, X, [t(YKey, Y, Ys)|Xs])
    ;   Tree = t(YKey, Y, [t(XKey, X, Xs)|Ys])
    ).

get_from_heap(heap(t(Key, Priority, Children), Size), Priority, Key, heap(Tree, Smaller)) :-
    link_pairs(Children, Tree),
    Smaller is Size-1.

link_pairs([], nil).
link_pairs([X|Trees], Tree) :- link_pairs(Trees, X, Tree).

link_pairs([], Tree, Tree).
link_pairs([Y|Trees], X, Tree) :-
    link(X, Y, Pair),
    link_pairs(Trees, Rest),
    link(Pair, Rest, Tree).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

min_of_heap(Heap, Priority, Key, NextPriority, NextKey) :-
    get_from_heap(Heap, Priority, Key, Rest),
    min_of_heap(Rest, NextPriority, NextKey).

delete_from_heap(Heap, Priority, Key, Smaller) :-
    get_from_heap(Heap, LeastPriority, Least, Rest),
    (   Priority-Key-Smaller = LeastPriority-Least-Rest
    ->  true
    ;   delete_from_heap(Rest, Priority, Key, Without),
        add_to_heap(Without, LeastPriority, Least, Smaller)
    ).

list_to_heap(Pairs, Heap) :-
    empty_heap(Empty),
    add_pairs(Pairs, Empty, Heap).

add_pairs([], Heap, Heap).
add_pairs([Priority-Key|Pairs], Heap, Filled) :-
    add_to_heap(Heap, Priority, Key, Larger),
    add_pairs(Pairs, Larger, Filled).

heap_to_list(heap(nil, 0), []) :- !.
heap_to_list(Heap, [Priority-Key|Pairs]) :-
    get_from_heap(Heap, Priority, Key, Rest),
    heap_to_list(Rest, Pairs).

is_heap(Heap) :-
    nonvar(Heap),
    Heap = heap(Tree, Size),
    integer(Size),
    (   Tree == nil
    ->  Size =:= 0
    ;   Size > 0,
        nonvar(Tree),
        Tree = t(_, Priority, Children),
        none_below(Children, Priority)
    ).

none_below(Trees, Least) :-
    is_list(Trees),
    forall(member(Tree, Trees),
           ( nonvar(Tree),
             Tree = t(_, Priority, Children),
             Least @=< Priority,
             none_below(Children, Priority)
           )).
