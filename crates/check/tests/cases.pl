%case a zero divisor, shrunk
%finds error mean([],_)
%! mean(+Numbers:list(integer), -Mean) is det.
mean(Numbers, Mean) :- sum_list(Numbers, Sum), length(Numbers, Count), Mean is Sum // Count.

%case a zero divisor only after another call has changed the database
%finds error leave,portion(0,_)
:- module(party, [leave/0, portion/2]).
:- dynamic guests/1.
guests(1).
leave :- retract(guests(N)), N > 0, Fewer is N - 1, assertz(guests(Fewer)).
portion(Cake, Each) :- guests(N), Each is Cake // N.

%case the same after three calls, with a global variable
%finds error ((leave,leave),leave),portion(0,_)
:- module(party, [leave/0, portion/2]).
:- nb_setval(guests, 3).
leave :- nb_getval(guests, N), Fewer is N - 1, nb_setval(guests, Fewer).
portion(Cake, Each) :- nb_getval(guests, N), Each is Cake // N.

%case no state lets the divisor be zero
:- module(party, [leave/0, portion/2]).
:- dynamic guests/1.
guests(2).
leave :- guests(N), N > 1, retract(guests(N)), Fewer is N - 1, assertz(guests(Fewer)).
portion(Cake, Each) :- guests(N), Each is Cake // N.

%case an output that slips past a cut
%finds steadfastness larger(1,0,0)
%! larger(+X:integer, +Y:integer, -Larger:integer) is det.
larger(X, Y, X) :- X >= Y, !.
larger(_, Y, Y).

%case a property that fails for one number
%finds property prop_small(1000)
%! prop_small(+N:nonneg).
prop_small(N) :- N * N =\= 1000000.

%case a clause behind a cut
%finds dead_clause -
%! sign(+N:integer, --Sign) is det.
sign(N, plus) :- N >= 0, !.
sign(N, minus) :- N < 0, !.
sign(_, zero).
