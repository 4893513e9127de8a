:- module(rbtrees,
          [ is_rbtree/1, list_to_rbtree/2, ord_list_to_rbtree/2, rb_apply/4, rb_clone/3, rb_del_max/4,
            rb_del_min/4, rb_delete/3, rb_delete/4, rb_empty/1, rb_fold/4, rb_in/3, rb_insert/4,
            rb_insert_new/4, rb_keys/2, rb_lookup/3, rb_map/2, rb_map/3, rb_max/3, rb_min/3,
            rb_new/1, rb_next/4, rb_partial_map/4, rb_previous/4, rb_size/2, rb_update/4,
            rb_update/5, rb_visit/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- meta_predicate
    rb_apply(+, +, 2, -), rb_fold(3, +, +, -), rb_map(?, 1), rb_map(+, 2, -),
    rb_partial_map(+, +, 2, -).

% A tree is t(Nil, Root). A node is red(Left, Key, Value, Right) or black(Left, Key, Value, Right),
% and every leaf is Nil, which is black('', _, _, '').

rb_new(t(Nil, Nil)) :- Nil = black('', _, _, '').

rb_empty(Tree) :- rb_new(Tree).

parts(red(L, K, V, R), red, L, K, V, R).
parts(black(L, K, V, R), black, L, K, V, R) :- L \== ''.

node(red, L, K, V, R, red(L, K, V, R)).
node(black, L, K, V, R, black(L, K, V, R)).

paint(Colour, Node, Painted) :-
    (   parts(Node, _, L, K, V, R)
    ->  node(Colour, L, K, V, R, Painted)
    ;   Painted = Node
    ).

% Views a node from one side, so that one clause serves a case and its mirror image.
sides(left, Node, Colour, Near, K-V, Far) :- parts(Node, Colour, Near, K, V, Far).
sides(right, Node, Colour, Near, K-V, Far) :- parts(Node, Colour, Far, K, V, Near).

join(left, Colour, Near, K-V, Far, Node) :- node(Colour, Near, K, V, Far, Node).
join(right, Colour, Near, K-V, Far, Node) :- node(Colour, Far, K, V, Near, Node).

side(<, left).
side(>, right).

rb_lookup(Key, Value, t(_, Root)) => lookup(Root, Key, Value).

lookup(Node, Key, Value) :-
    parts(Node, _, L, K, V, R),
    compare(Order, Key, K),
    (   Order = (=)
    ->  Value = V
    ;   Order = (<)
    ->  lookup(L, Key, Value)
    ;   lookup(R, Key, Value)
    ).

rb_min(t(_, Root), Key, Value) => outermost(left, Root, Key-Value).

rb_max(t(_, Root), Key, Value) => outermost(right, Root, Key-Value).

outermost(Side, Node, Pair) :-
    sides(Side, Node, _, Near, Here, _),
    (   outermost(Side, Near, Further)
    ->  Pair = Further
    ;   Pair = Here
    ).

rb_next(t(_, Root), Key, Next, Value) => beside(right, Root, Key, none, Next-Value).

rb_previous(t(_, Root), Key, Previous, Value) => beside(left, Root, Key, none, Previous-Value).

beside(Side, Node, Key, Candidate, Pair) :-
    sides(Side, Node, _, Near, K-V, Far),
    compare(Order, Key, K),
    (   Order = (=)
    ->  opposite(Side, Inward),
        ( outermost(Inward, Near, Closest) -> Pair = Closest ; Pair = Candidate )
    ;   side(Order, Side)
    ->  beside(Side, Near, Key, Candidate, Pair)
    ;   beside(Side, Far, Key, K-V, Pair)
    ).

opposite(left, right).
opposite(right, left).

rb_update(t(Nil, Root), Key, New, Updated) => rb_update(t(Nil, Root), Key, _, New, Updated).

rb_update(t(Nil, Root), Key, Old, New, Updated) =>
    Updated = t(Nil, NewRoot),
    update(Root, Key, Old, New, NewRoot).

rb_apply(t(Nil, Root), Key, Goal, Updated) =>
    rb_update(t(Nil, Root), Key, Old, New, Updated),
    call(Goal, Old, New).

update(Node, Key, Old, New, Updated) :-
    parts(Node, Colour, L, K, V, R),
    compare(Order, Key, K),
    (   side(Order, Side)
    ->  sides(Side, Node, Colour, Near, Pair, Far),
        update(Near, Key, Old, New, Changed),
        join(Side, Colour, Changed, Pair, Far, Updated)
    ;   Old = V,
        node(Colour, L, K, New, R, Updated)
    ).

rb_insert(t(Nil, Root), Key, Value, Larger) =>
    (   update(Root, Key, _, Value, Updated)
    ->  Larger = t(Nil, Updated)
    ;   rb_insert_new(t(Nil, Root), Key, Value, Larger)
    ).

rb_insert_new(t(Nil, Root), Key, Value, Larger) =>
    insert(Root, Key, Value, Grown),
    paint(black, Grown, NewRoot),
    Larger = t(Nil, NewRoot).

insert(Node, Key, Value, Grown) :-
    (   parts(Node, Colour, _, K, _, _)
    ->  compare(Order, Key, K),
        side(Order, Side),
        sides(Side, Node, Colour, Near, Pair, Far),
        insert(Near, Key, Value, Child),
        (   Colour = black,
            Child = red(L, _, _, R),
            ( L = red(_, _, _, _) ; R = red(_, _, _, _) )
        ->  separate_reds(Side, Child, Pair, Far, Grown)
        ;   join(Side, Colour, Child, Pair, Far, Grown)
        )
    ;   Grown = red(Node, Key, Value, Node)
    ).

separate_reds(Side, Child, Pair, Sibling, Node) :-
    sides(Side, Child, red, Outer, ChildPair, Inner),
    (   Sibling = red(_, _, _, _)
    ->  paint(black, Child, Near),
        paint(black, Sibling, Far),
        join(Side, red, Near, Pair, Far, Node)
    ;   sides(Side, Inner, red, A, Middle, B)
    ->  join(Side, red, Outer, ChildPair, A, Near),
        join(Side, red, B, Pair, Sibling, Far),
        join(Side, black, Near, Middle, Far, Node)
    ;   join(Side, red, Inner, Pair, Sibling, Far),
        join(Side, black, Outer, ChildPair, Far, Node)
    ).

rb_delete(t(Nil, Root), Key, Smaller) => rb_delete(t(Nil, Root), Key, _, Smaller).

rb_delete(t(Nil, Root), Key, Value, Smaller) =>
    remove(Root, Key, Value, NewRoot, _),
    Smaller = t(Nil, NewRoot).

rb_del_min(t(Nil, Root), Key, Value, Smaller) =>
    outermost(left, Root, Key-Value),
    rb_delete(t(Nil, Root), Key, Smaller).

rb_del_max(t(Nil, Root), Key, Value, Smaller) =>
    outermost(right, Root, Key-Value),
    rb_delete(t(Nil, Root), Key, Smaller).

% Height is `short` when the paths through the result lost a black node, and `same` otherwise.
remove(Node, Key, Value, Rest, Height) :-
    parts(Node, Colour, L, K, V, R),
    compare(Order, Key, K),
    (   side(Order, Side)
    ->  sides(Side, Node, Colour, Near, Pair, Far),
        remove(Near, Key, Value, Child, Below),
        restore(Below, Side, Colour, Child, Pair, Far, Rest, Height)
    ;   Value = V,
        remove_root(Colour, L, R, Rest, Height)
    ).

remove_root(Colour, L, R, Rest, Height) :-
    (   L = black('', _, _, '')
    ->  lift(Colour, R, Rest, Height)
    ;   outermost(left, R, K-V)
    ->  remove(R, K, _, Child, Below),
        restore(Below, right, Colour, Child, K-V, L, Rest, Height)
    ;   lift(Colour, L, Rest, Height)
    ).

lift(Colour, Child, Lifted, Height) :-
    paint(black, Child, Lifted),
    (   Colour = black,
        Child = black(_, _, _, _)
    ->  Height = short
    ;   Height = same
    ).

restore(same, Side, Colour, Near, Pair, Far, Node, same) :- join(Side, Colour, Near, Pair, Far, Node).
restore(short, Side, Colour, Near, Pair, Far, Node, Height) :-
    sides(Side, Far, FarColour, Inner, FarPair, Outer),
    (   FarColour = red
    ->  restore(short, Side, red, Near, Pair, Inner, Lower, _),
        join(Side, black, Lower, FarPair, Outer, Node),
        Height = same
    ;   Outer = red(_, _, _, _)
    ->  join(Side, black, Near, Pair, Inner, Lower),
        paint(black, Outer, Upper),
        join(Side, Colour, Lower, FarPair, Upper, Node),
        Height = same
    ;   sides(Side, Inner, red, A, Middle, B)
    ->  join(Side, black, Near, Pair, A, Lower),
        join(Side, black, B, FarPair, Outer, Upper),
        join(Side, Colour, Lower, Middle, Upper, Node),
        Height = same
    ;   paint(red, Far, Upper),
        join(Side, black, Near, Pair, Upper, Node),
        ( Colour = red -> Height = same ; Height = short )
    ).

rb_visit(t(_, Root), Pairs) => visit(Root, Pairs, []).

visit(Node, Pairs, End) :-
    (   parts(Node, _, L, K, V, R)
    ->  visit(L, Pairs, [K-V|Later]),
        visit(R, Later, End)
    ;   Pairs = End
    ).

rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).

rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Count), Size = Count.

% As in SWI-Prolog, a choice point stays after the last answer.
rb_in(Key, Value, Tree) :- rb_visit(Tree, Pairs), ( member(Key-Value, Pairs) ; fail ).

rb_fold(Goal, Tree, Start, End) :- rb_visit(Tree, Pairs), foldl(Goal, Pairs, Start, End).

rb_map(Tree, Test) :- rb_visit(Tree, Pairs), pairs_values(Pairs, Values), once(maplist(Test, Values)).

rb_map(t(Nil, Root), Goal, Mapped) =>
    Mapped = t(Nil, NewRoot),
    map_values(Root, Goal, NewRoot).

map_values(Node, Goal, Mapped) :-
    (   parts(Node, Colour, L, K, V, R)
    ->  node(Colour, L1, K, V1, R1, Mapped),
        call(Goal, V, V1),
        map_values(L, Goal, L1),
        map_values(R, Goal, R1)
    ;   Mapped = Node
    ).

% The keys must be in the tree, and in order.
rb_partial_map(t(Nil, Root), Keys, Goal, Mapped) =>
    map_some(Root, Goal, Keys, [], NewRoot),
    Mapped = t(Nil, NewRoot).

map_some(Node, Goal, Keys, Unused, Mapped) :-
    (   Keys \== [],
        parts(Node, Colour, L, K, V, R)
    ->  node(Colour, L1, K, V1, R1, Mapped),
        map_some(L, Goal, Keys, Middle, L1),
        (   Middle = [Next|Later], Next == K
        ->  once(call(Goal, V, V1))
        ;   V1 = V, Later = Middle
        ),
        map_some(R, Goal, Later, Unused, R1)
    ;   Mapped = Node,
        Unused = Keys
    ).

is_rbtree(Tree) :-
    nonvar(Tree),
    Tree = t(_, Root),
    black_height(Root, _),
    rb_keys(Tree, Keys),
    sort(Keys, Sorted),
    Sorted == Keys.

% Each path from the node passes Height black nodes, and no red one follows another.
black_height(Node, Height) :-
    nonvar(Node),
    (   parts(Node, Colour, L, _, _, R)
    ->  black_height(L, Below),
        black_height(R, Below),
        (   Colour = black
        ->  Height is Below+1
        ;   L \= red(_, _, _, _), R \= red(_, _, _, _),
            Height = Below
        )
    ;   Node = black(_, _, _, _),
        Height = 0
    ).

rb_clone(Tree, Clone, Pairs) :- rb_map(Tree, unrelated, Clone), rb_visit(Clone, Pairs).

unrelated(_, _).

list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).

ord_list_to_rbtree(Pairs, Tree) :-
    rb_new(t(Nil, _)),
    must_be(list, Pairs),
    length(Pairs, Size),
    Blacks is msb(max(Size, 2)),
    build(Size, Blacks, Nil, Pairs, [], Root),
    Tree = t(Nil, Root).

% The deepest level is red, unless it is the root.
build(0, _, Nil, Pairs, Rest, Node) :- !, Rest = Pairs, Node = Nil.
build(Size, Blacks, Nil, Pairs, Rest, Node) :-
    LeftSize is (Size-1)//2,
    RightSize is Size-1-LeftSize,
    Below is Blacks-1,
    build(LeftSize, Below, Nil, Pairs, [K-V|Later], L),
    build(RightSize, Below, Nil, Later, Rest, R),
    ( Blacks > 0 -> Colour = black ; Colour = red ),
    node(Colour, L, K, V, R, Node).
