% What SWI-Prolog does with clocks and threads around a goal. Here the goal just runs.
:- module('$sequential',
          [ time/1, call_with_time_limit/2, with_mutex/2,
            concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4
          ]).
:- meta_predicate
    time(0), call_with_time_limit(+, 0), with_mutex(+, 0),
    concurrent_maplist(1, +), concurrent_maplist(2, +, ?), concurrent_maplist(3, +, ?, ?).

% The figures would go to standard error.
time(Goal) :- call(Goal).

call_with_time_limit(Seconds, Goal) :-
    '$unstable',
    ( Seconds > 0 -> once(Goal) ; throw(time_limit_exceeded) ).

with_mutex(Mutex, Goal) :-
    ( atom(Mutex) -> once(Goal) ; '$lacking'(with_mutex/2) ).

concurrent_maplist(Goal, As) :- '$unstable', maplist(first(Goal), As).
concurrent_maplist(Goal, As, Bs) :- '$unstable', maplist(first(Goal), As, Bs).
concurrent_maplist(Goal, As, Bs, Cs) :- '$unstable', maplist(first(Goal), As, Bs, Cs).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.
