% SWI-Prolog expands the body of a test too.
goal_expansion(old(X), new(X)).
new(1).
old(2).
used(X) :- old(X).

%!  old(-X) is det.

%expect Goal = old(X)
%expect X == 2
