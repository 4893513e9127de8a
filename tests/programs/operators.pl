% The suite is read with the program's operators.
:- op(200, xfy, ==).
:- op(900, fy, nondet).
:- op(1150, fx, test).
:- op(0, xfx, =@=).

%!  sum(-Sum) is det.
sum(a + b).

%!  open_sum(-Sum) is det.
open_sum(a + _).

%!  some(-X) is multi.
some(X) :- write(x), member(X, [1, 2]).
some :- member(_, [1, 2]).

%expect a+b
