%finding floundering
parent(ada, bea).
parent(ada, cy).

%!  sibling(+One:atom, -Other:atom) is nondet.
sibling(X, Y) :- X \= Y, parent(P, X), parent(P, Y). %bug
%fix sibling(X, Y) :- parent(P, X), parent(P, Y), X \= Y.

%finding floundering
%!  only_in(+Left:list(integer), +Right:list(integer), -Only:list(integer)) is det.
only_in(Left, Right, Only) :-
    findall(X, (\+ member(X, Right), member(X, Left)), Only). %bug
%fix     findall(X, (member(X, Left), \+ member(X, Right)), Only).

%finding floundering
room(attic).
room(study).
booked(attic).
free(Room) :- \+ booked(Room).

has_space :- free(Room), room(Room). %bug
%fix has_space :- room(Room), free(Room).

%finding dead_clause
%!  discount(+Items:nonneg, -Percent:integer) is det.
%fix discount(Items, Percent) :- Items >= 100, !, Percent = 20.
discount(Items, Percent) :- Items >= 10, !, Percent = 5.
discount(Items, Percent) :- Items < 10, !, Percent = 0. %bug
discount(Items, Percent) :- Items >= 100, !, Percent = 20. %bug
%fix discount(_, 0).

%finding dead_clause
%!  sound(+Animal:atom, -Sound:atom) is det.
%fix sound(cow, Sound) :- !, Sound = moo.
sound(_, Sound) :- !, Sound = silence.
sound(cow, moo). %bug
