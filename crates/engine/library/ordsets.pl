:- module(ordsets,
          [ is_ordset/1, list_to_ord_set/2, ord_add_element/3, ord_del_element/3,
            ord_disjoint/2, ord_empty/1, ord_intersect/2, ord_intersect/3, ord_intersection/2,
            ord_intersection/3, ord_intersection/4, ord_memberchk/2, ord_selectchk/3,
            ord_seteq/2, ord_subset/2, ord_subtract/3, ord_symdiff/3, ord_union/2, ord_union/3,
            ord_union/4
          ]).
:- use_module(library(error)).

is_ordset(Set) :-
    is_list(Set),
    sort(Set, Sorted),
    Sorted == Set.

ord_empty([]).

ord_seteq(Xs, Ys) :- Xs == Ys.

list_to_ord_set(List, Set) :- sort(List, Set).

% Steps over four elements at a time, then over two. On a list that is not ordered, the
% elements that get compared decide the answer.
ord_memberchk(X, Set) :-
    (   Set = [A, B, C, D|Rest]
    ->  compare(Order, X, D),
        (   Order = (>)
        ->  ord_memberchk(X, Rest)
        ;   Order = (<)
        ->  ord_memberchk(X, [A, B, C])
        ;   true
        )
    ;   Set = [A, B|Rest]
    ->  compare(Order, X, B),
        (   Order = (>)
        ->  ord_memberchk(X, Rest)
        ;   Order = (<)
        ->  X == A
        ;   true
        )
    ;   Set = [A],
        X == A
    ).

ord_add_element([], New, [New]).
ord_add_element([X|Xs], New, Set) :-
    compare(Order, X, New),
    (   Order = (<)
    ->  Set = [X|Rest],
        ord_add_element(Xs, New, Rest)
    ;   Order = (=)
    ->  Set = [X|Xs]
    ;   Set = [New, X|Xs]
    ).

ord_del_element([], _, []).
ord_del_element([X|Xs], Old, Set) :-
    compare(Order, X, Old),
    (   Order = (<)
    ->  Set = [X|Rest],
        ord_del_element(Xs, Old, Rest)
    ;   Order = (=)
    ->  Set = Xs
    ;   Set = [X|Xs]
    ).

ord_selectchk(X, [Y|Ys], Rest) :-
    (   Rest = [Y|Others],
        Y @< X
    ->  ord_selectchk(X, Ys, Others)
    ;   X = Y,
        Rest = Ys,
        (   Ys = []
        ->  true
        ;   Ys = [Next|_],
            X @< Next
        )
    ).

ord_intersect([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  ord_intersect(Xs, [Y|Ys])
    ;   Order = (>)
    ->  ord_intersect([X|Xs], Ys)
    ;   true
    ).

ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :-
    compare(Order, X, Y),
    (   Order = (=)
    ->  ord_subset(Xs, Ys)
    ;   Order = (>),
        ord_subset([X|Xs], Ys)
    ).

ord_intersect(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).

ord_intersection(Xs, Ys, Common) :-
    (   Common == []
    ->  ord_disjoint(Xs, Ys)
    ;   common(Xs, Ys, Common)
    ).

% In each merge, the helper of one more argument holds the head of the first set.
common([], _, []).
common([X|Xs], Ys, Common) :- common(Ys, X, Xs, Common).

common([], _, _, []).
common([Y|Ys], X, Xs, Common) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  common(Xs, [Y|Ys], Common)
    ;   Order = (=)
    ->  Common = [X|Rest],
        common(Xs, Ys, Rest)
    ;   common(Ys, X, Xs, Common)
    ).

ord_intersection(Sets, Common) :-
    must_be(list, Sets),
    Sets = [First|Others],
    all_lists(Sets),
    common_to_all(Others, First, Common).

all_lists([]).
all_lists([Set|Sets]) :-
    (   is_list(Set)
    ->  all_lists(Sets)
    ;   type_error(list, Set)
    ).

common_to_all([], Common, Common).
common_to_all([Set|Sets], SoFar, Common) :-
    common(SoFar, Set, Next),
    common_to_all(Sets, Next, Common).

ord_intersection([], Ys, [], Ys) :- !.
ord_intersection([X|Xs], Ys, Common, OnlyYs) :- common_and_new(Ys, X, Xs, Common, OnlyYs).

common_and_new([], _, _, [], []) :- !.
common_and_new([Y|Ys], X, Xs, Common, OnlyYs) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  ord_intersection(Xs, [Y|Ys], Common, OnlyYs)
    ;   Order = (=)
    ->  Common = [X|Rest],
        ord_intersection(Xs, Ys, Rest, OnlyYs)
    ;   OnlyYs = [Y|Rest],
        common_and_new(Ys, X, Xs, Common, Rest)
    ).

ord_subtract(Xs, [], Kept) => Kept = Xs.
ord_subtract([], _, Kept) => Kept = [].
ord_subtract([X|Xs], Ys, Kept) => subtract_from(Ys, X, Xs, Kept).

subtract_from([], X, Xs, [X|Xs]).
subtract_from([Y|Ys], X, Xs, Kept) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  Kept = [X|Rest],
        subtract_head(Xs, Y, Ys, Rest)
    ;   Order = (=)
    ->  subtract_rest(Ys, Xs, Kept)
    ;   subtract_from(Ys, X, Xs, Kept)
    ).

subtract_head([], _, _, []).
subtract_head([X|Xs], Y, Ys, Kept) :- subtract_from([Y|Ys], X, Xs, Kept).

subtract_rest([], Xs, Xs).
subtract_rest([Y|Ys], Xs, Kept) :- subtract_head(Xs, Y, Ys, Kept).

ord_union([], Union) => Union = [].
ord_union([Set|Sets], Union) =>
    length([Set|Sets], Count),
    union_of_first(Count, [Set|Sets], [], Union).

union_of_first(1, [Set|Sets], Rest, Union) :- !, Rest = Sets, Union = Set.
union_of_first(Count, Sets, Rest, Union) :-
    Front is Count//2,
    Back is Count-Front,
    union_of_first(Front, Sets, Middle, Xs),
    union_of_first(Back, Middle, Rest, Ys),
    ord_union(Xs, Ys, Union).

ord_union([], Ys, Union) => Union = Ys.
ord_union([X|Xs], Ys, Union) => union_with(Ys, X, Xs, Union).

union_with([], X, Xs, Union) => Union = [X|Xs].
union_with([Y|Ys], X, Xs, Union) =>
    compare(Order, X, Y),
    (   Order = (<)
    ->  Union = [X|Rest],
        ord_union(Xs, [Y|Ys], Rest)
    ;   Order = (=)
    ->  Union = [X|Rest],
        ord_union(Xs, Ys, Rest)
    ;   Union = [Y|Rest],
        union_with(Ys, X, Xs, Rest)
    ).

ord_union([], Ys, Ys, Ys).
ord_union([X|Xs], Ys, Union, OnlyYs) :- union_and_new(Ys, X, Xs, Union, OnlyYs).

union_and_new([], X, Xs, [X|Xs], []).
union_and_new([Y|Ys], X, Xs, Union, OnlyYs) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  Union = [X|Rest],
        ord_union(Xs, [Y|Ys], Rest, OnlyYs)
    ;   Order = (=)
    ->  Union = [X|Rest],
        ord_union(Xs, Ys, Rest, OnlyYs)
    ;   Union = [Y|Rest],
        OnlyYs = [Y|New],
        union_and_new(Ys, X, Xs, Rest, New)
    ).

ord_symdiff([], Ys, Ys).
ord_symdiff([X|Xs], Ys, Unshared) :- unshared(Ys, X, Xs, Unshared).

unshared([], X, Xs, [X|Xs]).
unshared([Y|Ys], X, Xs, Unshared) :-
    compare(Order, X, Y),
    (   Order = (<)
    ->  Unshared = [X|Rest],
        ord_symdiff(Xs, [Y|Ys], Rest)
    ;   Order = (=)
    ->  ord_symdiff(Xs, Ys, Unshared)
    ;   Unshared = [Y|Rest],
        unshared(Ys, X, Xs, Rest)
    ).
