%finding loop
parent(ada, bea).
parent(bea, cy).

%!  ancestor(+Elder:atom, -Younger:atom) is nondet.
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- ancestor(X, Z), parent(Z, Y). %bug
%fix ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).

%finding loop
married(X, Y) :- wed(X, Y).
married(X, Y) :- married(Y, X). %bug
%fix married(X, Y) :- wed(Y, X).
wed(ann, bob).

%finding loop
%!  gcd(+A:nonneg, +B:positive_integer, -G:integer) is det.
%fix gcd(0, B, G) :- !, G = B.
gcd(A, B, G) :-
    (   A =:= B
    ->  G = A
    ;   A > B
    ->  C is A - B, gcd(C, B, G)
    ;   C is B - A, gcd(A, C, G)
    ).

%finding loop
%!  keep_positive(+All:list(integer), -Kept:list(integer)) is det.
keep_positive([], []).
keep_positive([N|Ns], Kept) :-
    (   N > 0
    ->  Kept = [N|Rest], keep_positive(Ns, Rest)
    ;   keep_positive([N|Ns], Kept) %bug
%fix     ;   keep_positive(Ns, Kept)
    ).

%finding loop
%!  sum(-Sum:integer)// is nondet.
sum(N) --> digit(N).
sum(N) --> sum(A), [+], digit(B), { N is A + B }. %bug
%fix sum(N) --> digit(A), [+], sum(B), { N is A + B }.
digit(0) --> [0].
digit(1) --> [1].

%finding loop
:- table link/2.
%fix :- table joined/2.
link(a, b).
link(b, a).

%!  joined(+From:atom, +To:atom) is nondet.
joined(X, Y) :- link(X, Y).
joined(X, Y) :- link(X, Z), joined(Z, Y).

%finding runaway
%!  countdown(+N:integer, -Numbers:list(integer)) is det.
countdown(N, Numbers) :-
    (   N =:= 0 %bug
%fix     (   N =< 0
    ->  Numbers = []
    ;   Numbers = [N|Rest], M is N - 1, countdown(M, Rest)
    ).

%finding runaway
%!  is_even(+N:nonneg) is semidet.
is_even(0) :- !.
is_even(N) :- M is N - 2, is_even(M). %bug
%fix is_even(N) :- N > 1, M is N - 2, is_even(M).

%finding runaway
%!  range(+Low:integer, +High:integer, -Numbers:list(integer)) is semidet.
range(High, High, Numbers) :- !, Numbers = [High].
range(Low, High, [Low|Rest]) :-
%fix     Low < High,
    Next is Low + 1,
    range(Next, High, Rest).

%finding runaway
road(a, b).
road(b, a).
road(b, c).

%!  reachable(+From:atom, +To:atom) is nondet.
reachable(From, To) :- travel(From, To, [From]).

travel(Town, Town, _).
travel(From, To, Seen) :-
    road(From, Next),
%fix     \+ memberchk(Next, Seen),
    travel(Next, To, [Next|Seen]).

%finding runaway
power(_, 0, 1).
power(Base, N, Power) :-
%fix     N > 0,
    M is N - 1,
    power(Base, M, Less),
    Power is Base * Less.
