%expect copy_term(Other, Plain, _)
%expect error(uninstantiation_error
%reject blocked

%!  other(+Item, -Other) is det.
other(Item, Other) :- dif(Item, Other).

%!  without(+Item:atom, +List:list(atom), -Rest) is det.
without(_, [], []).
without(Item, [Item|Items], Rest) :- without(Item, Items, Rest).
without(Item, [Other|Items], [Other|Rest]) :- dif(Item, Other), without(Item, Items, Rest).

%!  double(+N:integer, -Double) is semidet.
double(N, Double) :- freeze(M, (M > 2, Double is 2*M)), M = N.

%!  later(-Pair) is det.
later(X-Y) :- when(ground(X), Y = X).

%!  mark(+Term) is det.
mark(Term) :- put_attr(Term, mark, true).
