% Conditions that give their truth as a last argument, `true` or `false`, and branching on them.

:- module(reif,
          [ if_/3, (=)/3, (',')/3, (;)/3, cond_t/3, dif/3, memberd_t/3, tfilter/3, tpartition/4,
            tmember/2, tmember_t/3
          ]).

:- meta_predicate
    if_(1, 0, 0), ','(1, 1, ?), ;(1, 1, ?), cond_t(1, 0, ?), tfilter(2, ?, ?),
    tpartition(2, ?, ?, ?), tmember(2, ?), tmember_t(2, ?, ?).

if_(Condition, Then, Else) :-
    truth(Condition, Truth),
    (   Truth == true
    ->  call(Then)
    ;   call(Else)
    ).

truth(Condition, Truth) :-
    call(Condition, Truth),
    (   ( Truth == true ; Truth == false ) ->  true
    ;   var(Truth) ->  instantiation_error(Truth)
    ;   type_error(boolean, Truth)
    ).

=(Left, Right, Truth) :-
    (   Left == Right ->  Truth = true
    ;   Left \= Right ->  Truth = false
    ;   Truth == true ->  Left = Right
    ;   Truth = true, Left = Right
    ;   Truth = false, dif(Left, Right)
    ).

dif(Left, Right, Truth) :-
    =(Left, Right, Equal),
    opposite(Equal, Truth).

opposite(true, false).
opposite(false, true).

','(First, Second, Truth) :-
    if_(First, call(Second, Truth), Truth = false).

;(First, Second, Truth) :-
    if_(First, Truth = true, call(Second, Truth)).

cond_t(Condition, Then, Truth) :-
    if_(Condition, (call(Then), Truth = true), Truth = false).

memberd_t(Item, List, Truth) :-
    any(List, equals(Item), Truth).

equals(Item, Element, Truth) :-
    =(Element, Item, Truth).

tmember(Condition, [Item|Items]) :-
    if_(call(Condition, Item), true, tmember(Condition, Items)).

tmember_t(Condition, List, Truth) :-
    any(List, Condition, Truth).

any([], _, false).
any([Item|Items], Condition, Truth) :-
    if_(call(Condition, Item), Truth = true, any(Items, Condition, Truth)).

tfilter(Condition, List, Included) :-
    divide(List, Condition, Included, _).

tpartition(Condition, List, Included, Excluded) :-
    divide(List, Condition, Included, Excluded).

divide([], _, [], []).
divide([Item|Items], Condition, Included0, Excluded0) :-
    truth(call(Condition, Item), Truth),
    (   Truth == true
    ->  Included0 = [Item|Included], Excluded0 = Excluded
    ;   Included0 = Included, Excluded0 = [Item|Excluded]
    ),
    divide(Items, Condition, Included, Excluded).
