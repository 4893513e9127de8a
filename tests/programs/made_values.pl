%expect new_bag(Bag)
%expect assertz(bags:limit(
%expect lists:prefix([First, Second, Third]
%expect , Rest)
:- module(bags, [new_bag/1, add/3, is_full/1, ones/1, peek//1]).
:- dynamic limit/1.

%!  new_bag(-Bag) is det.
new_bag(bag([])).

%!  add(+Item, +Bag0, -Bag) is det.
add(Item, bag(Items), bag([Item|Items])).

%!  is_full(+Bag) is semidet.
is_full(bag(Items)) :- limit(Limit), length(Items, Limit).

%!  ones(-List) is det.
ones(List) :- freeze(List, (List = [1|Rest], ones(Rest))).

peek(Item), [Item] --> [Item].
