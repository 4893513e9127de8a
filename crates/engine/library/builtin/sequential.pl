% What SWI-Prolog does with threads around a goal. Here the goal just runs.
:- module('$sequential',
          [ with_mutex/2, mutex_create/2, is_thread/1, (thread_initialization)/1,
            concurrent_maplist/2, concurrent_maplist/3, concurrent_maplist/4
          ]).
:- meta_predicate
    with_mutex(+, 0), thread_initialization(0),
    concurrent_maplist(1, +), concurrent_maplist(2, +, ?), concurrent_maplist(3, +, ?, ?).

with_mutex(Mutex, Goal) :-
    setup_call_cleanup(mutex_lock(Mutex), once(Goal), mutex_unlock(Mutex)).

mutex_create(Mutex, Options) :-
    must_be(list, Options),
    ( memberchk(alias(Name), Options) -> must_be(atom, Name) ; true ),
    mutex_create(Name),
    Mutex = Name.

is_thread(Thread) :- ( Thread == main ; Thread == 1 ; is_engine(Thread) ), !.

thread_initialization(Goal) :- once(Goal).

concurrent_maplist(Goal, As) :-
    in_threads(Goal-As, _, maplist(first(Goal), As)).
concurrent_maplist(Goal, As, Bs) :-
    in_threads(Goal-As, Bs, maplist(first(Goal), As, Bs)).
concurrent_maplist(Goal, As, Bs, Cs) :-
    in_threads(Goal-As-Bs, Cs, maplist(first(Goal), As, Bs, Cs)).

% The result is that of one thread if the calls share no variable and all succeed. Otherwise they race.
in_threads(Inputs, Outputs, Calls) :-
    '$threaded',
    ( ground(Inputs), ( var(Outputs) ; ground(Outputs) ) -> true ; '$unstable' ),
    (   catch(Calls, Ball, ('$unstable', throw(Ball)))
    *-> true
    ;   '$unstable',
        fail
    ).

first(Goal, A) :- call(Goal, A), !.
first(Goal, A, B) :- call(Goal, A, B), !.
first(Goal, A, B, C) :- call(Goal, A, B, C), !.
