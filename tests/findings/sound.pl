% Programs that look suspect and are not. Each starts at a `%sound` line, and must give no finding.

%sound slow but finite work
%!  fib(+N:between(0,40), -Fib:integer) is det.
fib(N, Fib) :-
    (   N < 2
    ->  Fib = N
    ;   A is N - 1, B is N - 2, fib(A, FibA), fib(B, FibB), Fib is FibA + FibB
    ).

%sound a long count toward its base case
%!  climb(+From:between(0,5), -Top:integer) is det.
climb(N, Top) :- ( N >= 50000000 -> Top = N ; M is N + 1, climb(M, Top) ).

%sound a count that comes round
%!  next_round(+From:between(1,5), -Round:integer) is det.
next_round(N, Round) :- ( N mod 50000000 =:= 0 -> Round = N ; M is N + 1, next_round(M, Round) ).

%sound deliberate errors
%!  half(+N:integer, -Half:integer) is det.
half(N, Half) :-
    must_be(nonneg, N),
    (   N =:= 3 -> domain_error(even, N)
    ;   N =:= 5 -> throw(error(evaluation_error(zero_divisor), _))
    ;   Half is N // 2
    ).

%sound a caught error
ratio(A, B, Ratio) :- catch(Ratio is A // B, error(evaluation_error(_), _), Ratio = none).

%sound an endless generator
%!  natural(-N:integer) is multi.
natural(0).
natural(N) :- natural(M), N is M + 1.

%sound a generator that a cut ends
natural(0).
natural(N) :- natural(M), N is M + 1.

%!  root(+Square:between(0,1000000000), -Root:integer) is det.
root(Square, Root) :- natural(N), N * N >= Square, !, Root = N.

%sound a repeated call after a change of state
:- dynamic left/1.
left(40).

drain :- retract(left(N)), ( N =:= 0 -> true ; M is N - 1, assertz(left(M)), drain ).

%sound a repeated call after a change to a term
spin(Counter) :- arg(1, Counter, N), ( N >= 40 -> true ; M is N + 1, nb_setarg(1, Counter, M), spin(Counter) ).

%!  start is det.
start :- duplicate_term(count(0), Counter), spin(Counter).

%sound a tabled left recursion
:- table path/2.
edge(a, b).
edge(b, a).

%!  path(+From:atom, -To:atom) is nondet.
path(X, Y) :- path(X, Z), edge(Z, Y).
path(X, Y) :- edge(X, Y).

%sound a tree whose type is not declared
sum(leaf, 0).
sum(node(Left, N, Right), Sum) :- sum(Left, A), sum(Right, B), Sum is A + N + B.

%sound a list of a type that is not known
%!  areas(+Shapes:list(shape), -Areas:list(integer)) is det.
areas([], []).
areas([square(Side)|Shapes], [Area|Areas]) :- Area is Side * Side, areas(Shapes, Areas).

%sound a closure from the caller
%!  twice(:Goal, +N:integer, -Result) is det.
twice(Goal, N, Result) :- call(Goal, N, Once), call(Goal, Once, Result).

%sound a difference list
%!  open_list(+Item:atom, -List:list, -Tail:list) is det.
open_list(Item, [Item|Tail], Tail).

%sound a constrained output
%!  other(+Item:atom, -Other:atom) is det.
other(Item, Other) :- dif(Item, Other).

%sound an output that must be unbound
%!  least(+X:integer, +Y:integer, --Least:integer) is det.
least(X, Y, X) :- X =< Y, !.
least(_, Y, Y).

%sound text of another kind
%!  joined(+Left:atom, +Right:atom, -Both) is det.
joined(Left, Right, Both) :- string_concat(Left, Right, Both).

%sound a double negation
%!  fits(+Colour:atom, -Pattern) is semidet.
fits(Colour, Pattern) :- \+ \+ Pattern = Colour, Pattern = Colour.

%sound a clause for ill-typed calls
%!  day(+N:between(1,2), -Day:atom) is det.
day(1, Day) :- !, Day = monday.
day(2, Day) :- !, Day = tuesday.
day(N, _) :- domain_error(day, N).

%sound an assertion about the caller
shrink(N, Less) :- assertion(N > 0), Less is N - 1.

%sound a table that is named like a property
prop_colour(sky, blue).
prop_colour(grass, green).

%sound a test in a mode that is left open
%!  next(?N:integer, ?Next:integer) is det.
next(N, Next) :- ( var(N) -> N is Next - 1 ; Next is N + 1 ).

%sound random numbers
%!  roll(-Six:integer) is det.
roll(Six) :- random_between(1, 6, N), ( N =:= 6 -> Six = N ; roll(Six) ).

%sound a helper that its caller guards
quotient(A, B, Quotient) :- Quotient is A // B.

per_head(Total, Heads, Each) :- Heads > 0, quotient(Total, Heads, Each).
