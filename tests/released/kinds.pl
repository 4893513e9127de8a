:- module(kinds, [half/2, digit/1, count/1, pair/2, small/1, path/2, check/1, forever/0, word//0]).
:- use_module(library(clpfd)).
:- table path/2.

%!  half(+X:integer, -Y) is det.
half(X, Y) :- Y is X / 2.0.

%!  digit(-D) is multi.
digit(D) :- member(D, [1, 2]).

%!  count(-N) is multi.
count(N) :- between(1, inf, N).

%!  pair(-X, -Y) is det.
pair(f(Z), Z).

%!  small(-X) is det.
small(X) :- [X, Y] ins 1..3, X #< Y.

%!  path(+From:atom, -To) is nondet.
path(a, b).
path(a, c).

%!  check(+X:integer) is det.
check(X) :- ( X > 0 -> true ; throw(negative(X)) ).

forever :- forever.

word --> "hi".
