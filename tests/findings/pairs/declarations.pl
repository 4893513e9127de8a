%finding determinism
%!  sign_of(+N:integer, -Sign:atom) is det.
sign_of(N, minus) :- N < 0.
sign_of(0, zero).
sign_of(N, plus) :- N >= 0. %bug
%fix sign_of(N, plus) :- N > 0.

%finding determinism
%!  contains(+Item:integer, +Items:list(integer)) is semidet.
contains(X, [X|_]). %bug
%fix contains(X, [X|_]) :- !.
contains(X, [_|Xs]) :- contains(X, Xs).

%finding determinism
%!  pairs_of(+Items:list(atom), -Pairs:list) is det.
pairs_of([], []).
%fix pairs_of([_], []).
pairs_of([A, B|Items], [A-B|Pairs]) :- pairs_of(Items, Pairs).

%finding determinism
%!  divisor(+N:between(1,30), -Divisor:integer) is multi.
divisor(N, Divisor) :-
    between(2, N, Divisor), %bug
%fix     between(1, N, Divisor),
    N mod Divisor =:= 0.

%finding determinism
%!  fare(+Age:nonneg, -Fare:integer) is det.
fare(Age, Fare) :- band(Age, Band), price(Band, Fare).

%!  band(+Age:nonneg, -Band:atom) is det.
band(Age, child) :- Age < 18.
band(Age, adult) :- Age > 18. %bug
%fix band(Age, adult) :- Age >= 18.

price(child, 1).
price(adult, 2).

%finding steadfastness
%!  clamp(+N:integer, -Clamped:integer) is det.
clamp(N, 100) :- N > 100, !. %bug
%fix clamp(N, Clamped) :- N > 100, !, Clamped = 100.
clamp(N, N).

%finding steadfastness
%!  legs(+Animal:atom, -Legs:integer) is det.
legs(hen, 2) :- !. %bug
%fix legs(hen, Legs) :- !, Legs = 2.
legs(_, 4).

%finding steadfastness
%!  first_negative(+Numbers:list(integer), -First:integer) is semidet.
first_negative(Numbers, First) :-
    member(First, Numbers), First < 0, !. %bug
%fix     member(N, Numbers), N < 0, !, First = N.

%finding steadfastness
%!  double(+N:integer, -Double:integer) is det.
double(N, Double) :-
    var(Double), %bug
    Double is 2 * N.

%finding unbound_output
%!  label(+Score:integer, -Label:atom) is det.
label(Score, Label) :-
    (   Score > 1000000
    ->  Lable = huge, atom(Lable) %bug
%fix     ->  Label = huge
    ;   Label = usual
    ).

%finding unbound_output
%!  split(+Numbers:list(integer), -Low:list(integer), -High:list(integer)) is det.
split([], [], _). %bug
%fix split([], [], []).
split([N|Ns], Low, High) :-
    (   N < 10
    ->  Low = [N|Low1], split(Ns, Low1, High)
    ;   High = [N|High1], split(Ns, Low, High1)
    ).

%finding unbound_output
%!  reversed(+Items:list(atom), -Reversed:list(atom)) is det.
reversed(Items, Reversed) :- onto(Items, _, Reversed). %bug
%fix reversed(Items, Reversed) :- onto(Items, [], Reversed).

onto([], Done, Done).
onto([X|Xs], Done, Reversed) :- onto(Xs, [X|Done], Reversed).
