%expect labelled(pair(
%expect labelled(impossible(_))
%expect     positive(_).

:- use_module(library(clpfd)).

%!  pair(+Sum:integer, -Pair) is nondet.
pair(Sum, X-Y) :- [X, Y] ins 1..3, X #< Y, X+Y #= Sum.

%!  impossible(-X) is failure.
impossible(X) :- [X, Y, Z] ins 1..2, all_different([X, Y, Z]).

%!  positive(-X) is det.
positive(X) :- X #> Y, Y #>= 0.
