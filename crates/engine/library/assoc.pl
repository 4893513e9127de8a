:- module(assoc,
          [ assoc_to_keys/2, assoc_to_list/2, assoc_to_values/2, del_assoc/4, del_max_assoc/4,
            del_min_assoc/4, empty_assoc/1, gen_assoc/3, get_assoc/3, get_assoc/5, is_assoc/1,
            list_to_assoc/2, map_assoc/2, map_assoc/3, max_assoc/3, min_assoc/3,
            ord_list_to_assoc/2, put_assoc/4
          ]).
:- use_module(library(error)).
:- meta_predicate map_assoc(1, ?), map_assoc(2, ?, ?).

% An AVL tree is `t` or t(Key, Value, Balance, Left, Right). Balance is `-` when the subtrees
% are equally deep, `<` when the left one is deeper and `>` when the right one is.

empty_assoc(t).

assoc_to_list(Assoc, Pairs) :- pairs(Assoc, Pairs, []).

pairs(t(K, V, _, L, R), Pairs, End) :- pairs(L, Pairs, [K-V|Later]), pairs(R, Later, End).
pairs(t, End, End).

assoc_to_keys(Assoc, Keys) :- keys(Assoc, Keys, []).

keys(t(K, _, _, L, R), Keys, End) :- keys(L, Keys, [K|Later]), keys(R, Later, End).
keys(t, End, End).

assoc_to_values(Assoc, Values) :- values(Assoc, Values, []).

values(t(_, V, _, L, R), Values, End) :- values(L, Values, [V|Later]), values(R, Later, End).
values(t, End, End).

is_assoc(Assoc) :-
    checked_depth(Assoc, _),
    keys(Assoc, Keys, []),
    sort(Keys, Sorted),
    Sorted == Keys.

checked_depth(Tree, Depth) :-
    nonvar(Tree),
    (   Tree = t
    ->  Depth = 0
    ;   Tree = t(_, _, Balance, L, R),
        checked_depth(L, Left),
        checked_depth(R, Right),
        Lean is Right-Left,
        lean_balance(Lean, Balance),
        Depth is max(Left, Right)+1
    ).

lean_balance(-1, <).
lean_balance(0, -).
lean_balance(1, >).

gen_assoc(Key, Assoc, Value) :-
    (   ground(Key)
    ->  get_assoc(Key, Assoc, Value)
    ;   entry(Assoc, Key, Value)
    ).

entry(t(K, V, _, L, R), Key, Value) =>
    (   entry(L, Key, Value)
    ;   Key = K, Value = V
    ;   entry(R, Key, Value)
    ).
entry(t, _, _) => fail.

get_assoc(Key, Assoc, Value) :-
    (   var(Assoc)
    ->  instantiation_error(Assoc)
    ;   Assoc = t(_, _, _, _, _)
    ->  lookup(Assoc, Key, Value)
    ;   Assoc \= t,
        type_error(btree, Assoc)
    ).

lookup(t(K, V, _, L, R), Key, Value) =>
    compare(Order, Key, K),
    (   Order = (=)
    ->  Value = V
    ;   Order = (<)
    ->  lookup(L, Key, Value)
    ;   lookup(R, Key, Value)
    ).
lookup(_, _, _) => fail.

get_assoc(Key, t(K, V, B, L, R), Old, Updated, New) =>
    compare(Order, Key, K),
    (   Order = (=)
    ->  Old = V,
        Updated = t(K, New, B, L, R)
    ;   Order = (<)
    ->  Updated = t(K, V, B, L1, R),
        get_assoc(Key, L, Old, L1, New)
    ;   Updated = t(K, V, B, L, R1),
        get_assoc(Key, R, Old, R1, New)
    ).
get_assoc(_, t, _, _, _) => fail.

list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    (   keys_ascend(Sorted)
    ->  from_sorted(Sorted, Assoc)
    ;   domain_error(unique_key_pairs, Pairs)
    ).

ord_list_to_assoc(Pairs, Assoc) :-
    (   keys_ascend(Pairs)
    ->  from_sorted(Pairs, Assoc)
    ;   domain_error(key_ordered_pairs, Pairs)
    ).

keys_ascend([]).
keys_ascend([Key-_|Pairs]) :- keys_ascend(Pairs, Key).

keys_ascend([], _).
keys_ascend([Key-_|Pairs], Previous) :-
    Previous @< Key,
    keys_ascend(Pairs, Key).

from_sorted(Pairs, Assoc) :-
    length(Pairs, Size),
    build(Size, Pairs, [], _, Assoc).

build(0, Pairs, Rest, Depth, Tree) :- !, Rest = Pairs, Depth = 0, Tree = t.
build(Size, Pairs, Rest, Depth, t(K, V, Balance, L, R)) :-
    LeftSize is Size//2,
    RightSize is Size-1-LeftSize,
    build(LeftSize, Pairs, [K-V|Later], Left, L),
    build(RightSize, Later, Rest, Right, R),
    Depth is Left+1,
    Lean is Right-Left,
    lean_balance(Lean, Balance).

map_assoc(Test, Assoc) :- all_values(Assoc, Test).

all_values(t, _) => true.
all_values(t(_, V, _, L, R), Test) =>
    all_values(L, Test),
    call(Test, V),
    all_values(R, Test).

map_assoc(Goal, Assoc, Mapped) :- map_values(Assoc, Goal, Mapped).

map_values(t, _, Mapped) => Mapped = t.
map_values(t(K, V, B, L, R), Goal, Mapped) =>
    Mapped = t(K, V1, B, L1, R1),
    map_values(L, Goal, L1),
    call(Goal, V, V1),
    map_values(R, Goal, R1).

max_assoc(t, _, _) => fail.
max_assoc(t(K, V, _, _, R), Key, Value) => rightmost(R, K, V, Key, Value).

rightmost(t, Key, Value, Key, Value).
rightmost(t(K, V, _, _, R), _, _, Key, Value) :- rightmost(R, K, V, Key, Value).

min_assoc(t, _, _) => fail.
min_assoc(t(K, V, _, L, _), Key, Value) => leftmost(L, K, V, Key, Value).

leftmost(t, Key, Value, Key, Value).
leftmost(t(K, V, _, L, _), _, _, Key, Value) :- leftmost(L, K, V, Key, Value).

put_assoc(Key, Assoc, Value, Updated) :-
    insert(Assoc, Key, Value, Tree, _),
    Updated = Tree.

% The last argument of an update tells how the depth changed: `same`, `grew` or `shrank`.
insert(t, Key, Value, Tree, Change) => Tree = t(Key, Value, -, t, t), Change = grew.
insert(t(K, V, B, L, R), Key, Value, Tree, Change) =>
    compare(Order, Key, K),
    (   Order = (=)
    ->  Tree = t(K, Value, B, L, R),
        Change = same
    ;   Order = (<)
    ->  insert(L, Key, Value, L1, Below),
        left_changed(Below, t(K, V, B, L1, R), Tree, Change)
    ;   insert(R, Key, Value, R1, Below),
        right_changed(Below, t(K, V, B, L, R1), Tree, Change)
    ).

del_min_assoc(Assoc, Key, Value, Rest) :- take_min(Assoc, Key, Value, Rest, _).

take_min(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   L = t
    ->  Key = K, Value = V, Tree = R, Change = shrank
    ;   take_min(L, Key, Value, L1, Below),
        left_changed(Below, t(K, V, B, L1, R), Tree, Change)
    ).

del_max_assoc(Assoc, Key, Value, Rest) :- take_max(Assoc, Key, Value, Rest, _).

take_max(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   R = t
    ->  Key = K, Value = V, Tree = L, Change = shrank
    ;   take_max(R, Key, Value, R1, Below),
        right_changed(Below, t(K, V, B, L, R1), Tree, Change)
    ).

% As in SWI-Prolog, a choice point may stay.
del_assoc(Key, Assoc, Value, Rest) :- remove(Assoc, Key, Value, Rest, _).
del_assoc(_, _, _, _) :- fail.

remove(t, _, _, _, _) => fail.
remove(t(K, V, B, L, R), Key, Value, Tree, Change) =>
    compare(Order, Key, K),
    (   Order = (=)
    ->  Value = V,
        join(B, L, R, Tree, Change)
    ;   Order = (<)
    ->  remove(L, Key, Value, L1, Below),
        left_changed(Below, t(K, V, B, L1, R), Tree, Change)
    ;   remove(R, Key, Value, R1, Below),
        right_changed(Below, t(K, V, B, L, R1), Tree, Change)
    ).

join(B, L, R, Tree, Change) :-
    (   L = t
    ->  Tree = R, Change = shrank
    ;   R = t
    ->  Tree = L, Change = shrank
    ;   B = (>)
    ->  take_min(R, K, V, R1, Below),
        right_changed(Below, t(K, V, B, L, R1), Tree, Change)
    ;   take_max(L, K, V, L1, Below),
        left_changed(Below, t(K, V, B, L1, R), Tree, Change)
    ).

left_changed(same, Tree, Tree, same).
left_changed(grew, Node, Tree, Change) :- tip_left(Node, Tree), growth(Tree, Change).
left_changed(shrank, Node, Tree, Change) :- tip_right(Node, Tree), shrinkage(Tree, Change).

right_changed(same, Tree, Tree, same).
right_changed(grew, Node, Tree, Change) :- tip_right(Node, Tree), growth(Tree, Change).
right_changed(shrank, Node, Tree, Change) :- tip_left(Node, Tree), shrinkage(Tree, Change).

growth(t(_, _, B, _, _), Change) :- ( B = (-) -> Change = same ; Change = grew ).

shrinkage(t(_, _, B, _, _), Change) :- ( B = (-) -> Change = shrank ; Change = same ).

tip_left(t(K, V, B, L, R), Tree) :- tip_left(B, K, V, L, R, Tree).

tip_left(>, K, V, L, R, t(K, V, -, L, R)).
tip_left(-, K, V, L, R, t(K, V, <, L, R)).
tip_left(<, K, V, t(LK, LV, LB, LL, LR), R, Tree) :- rotate_right(LB, LK, LV, LL, LR, K, V, R, Tree).

tip_right(t(K, V, B, L, R), Tree) :- tip_right(B, K, V, L, R, Tree).

tip_right(<, K, V, L, R, t(K, V, -, L, R)).
tip_right(-, K, V, L, R, t(K, V, >, L, R)).
tip_right(>, K, V, L, t(RK, RV, RB, RL, RR), Tree) :- rotate_left(RB, RK, RV, RL, RR, K, V, L, Tree).

rotate_right(<, LK, LV, LL, LR, K, V, R, t(LK, LV, -, LL, t(K, V, -, LR, R))).
rotate_right(-, LK, LV, LL, LR, K, V, R, t(LK, LV, >, LL, t(K, V, <, LR, R))).
rotate_right(>, LK, LV, LL, t(MK, MV, MB, ML, MR), K, V, R,
             t(MK, MV, -, t(LK, LV, Left, LL, ML), t(K, V, Right, MR, R))) :-
    split_balance(MB, Left, Right).

rotate_left(>, RK, RV, RL, RR, K, V, L, t(RK, RV, -, t(K, V, -, L, RL), RR)).
rotate_left(-, RK, RV, RL, RR, K, V, L, t(RK, RV, <, t(K, V, >, L, RL), RR)).
rotate_left(<, RK, RV, t(MK, MV, MB, ML, MR), RR, K, V, L,
            t(MK, MV, -, t(K, V, Left, L, ML), t(RK, RV, Right, MR, RR))) :-
    split_balance(MB, Left, Right).

% The balances of the two nodes that share out the subtrees of a node lifted by a double rotation.
split_balance(<, -, >).
split_balance(-, -, -).
split_balance(>, <, -).
