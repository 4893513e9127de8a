% Threads for a person's tests. Each is an engine that runs until it waits, which is one of the orders
% that SWI-Prolog may choose. No generated test or finding may rest on one order, so elsewhere they are blocked.
:- module('$threads',
          [ thread_create/2, thread_create/3, thread_join/1, thread_join/2, thread_exit/1, thread_property/2,
            message_queue_create/1, message_queue_create/2, message_queue_destroy/1,
            thread_send_message/2, thread_get_message/1, thread_get_message/2,
            thread_peek_message/1, thread_peek_message/2
          ]).
:- use_module(library(lists)).
:- meta_predicate thread_create(0, ?), thread_create(0, ?, +).
:- dynamic thread/3, queue/2, message/2.

thread_create(Goal, Thread) :-
    '$only_in_tests'(thread_create/2),
    ( atom(Thread) -> Options = [alias(Thread)] ; Options = [] ),
    thread_create(Goal, Thread, Options).

thread_create(Goal, Thread, Options) :-
    '$only_in_tests'(thread_create/3),
    (   member(Option, Options), Option \= alias(_), Option \= detached(_)
    ->  '$lacking'(thread_create/3)
    ;   true
    ),
    ( memberchk(detached(Detached), Options) -> true ; Detached = false ),
    engine_create(ended(Status), ending(Goal, Status), Thread, Options),
    assertz(thread(Thread, running, Detached)),
    assertz(queue(Thread, inf)),
    let_others_run.

ending(Goal, Status) :-
    catch(( call(Goal) -> Status = true ; Status = false ), Ball, Status = exception(Ball)).

thread_exit(Term) :-
    '$only_in_tests'(thread_exit/1),
    ( thread_self(main) -> '$lacking'(thread_exit/1) ; engine_yield(ended(exited(Term))) ).

thread_join(Thread) :-
    '$only_in_tests'(thread_join/1),
    thread_join(Thread, Status),
    ( Status == true -> true ; throw(error(thread_error(Thread, Status), _)) ).

thread_join(Thread, Status) :-
    '$only_in_tests'(thread_join/2),
    must_exist(thread, Thread, thread(Thread, _, false)),
    wait(( thread(Thread, Ending, _), Ending \== running )),
    forget(Thread),
    Status = Ending.

forget(Name) :-
    retractall(thread(Name, _, _)),
    retractall(queue(Name, _)),
    retractall(message(Name, _)).

thread_property(Thread, Property) :-
    (   nonvar(Property), \+ ( functor(Property, Name, 1), memberchk(Name, [id, alias, status, detached, engine]) )
    ->  '$lacking'(thread_property/2)
    ;   Thread == main, nonvar(Property)
    ->  once(main_thread(Property))
    ;   '$runs_tests', nonvar(Property), Property \= id(_)
    ->  (   var(Thread)
        ->  ( Thread = main, main_thread(Property) ; other_thread(Thread, Property) )
        ;   must_exist(thread, Thread, thread(Thread, _, _)),
            once(other_thread(Thread, Property))
        )
    ;   '$lacking'(thread_property/2)
    ).

main_thread(id(1)).
main_thread(alias(main)).
main_thread(status(running)).
main_thread(detached(false)).
main_thread(engine(false)).

other_thread(Thread, alias(Thread)) :- thread(Thread, _, _), \+ sub_atom(Thread, 0, _, _, '<').
other_thread(Thread, status(Status)) :- thread(Thread, Status, _).
other_thread(Thread, detached(Detached)) :- thread(Thread, _, Detached).
other_thread(Thread, engine(false)) :- thread(Thread, _, _).

message_queue_create(Queue) :-
    '$only_in_tests'(message_queue_create/1),
    ( atom(Queue) -> Options = [alias(Queue)] ; Options = [] ),
    message_queue_create(Queue, Options).

message_queue_create(Queue, Options) :-
    '$only_in_tests'(message_queue_create/2),
    ( memberchk(alias(Queue), Options) -> true ; gensym('$queue', Queue) ),
    ( memberchk(max_size(Size), Options) -> true ; Size = inf ),
    ( queue(Queue, _) -> throw(error(permission_error(create, message_queue, Queue), _)) ; true ),
    assertz(queue(Queue, Size)).

message_queue_destroy(Queue) :-
    '$only_in_tests'(message_queue_destroy/1),
    size_of(Queue, _),
    forget(Queue).

size_of(Queue, Size) :-
    ( Queue == main -> Size = inf ; must_exist(message_queue, Queue, queue(Queue, Size)) ).

thread_send_message(Queue, Term) :-
    '$only_in_tests'(thread_send_message/2),
    size_of(Queue, Size),
    ( Size == inf -> true ; wait(( findall(x, message(Queue, _), All), length(All, Count), Count < Size )) ),
    assertz(message(Queue, Term)),
    let_others_run.

thread_get_message(Term) :-
    '$only_in_tests'(thread_get_message/1),
    thread_self(Self),
    thread_get_message(Self, Term).

thread_get_message(Queue, Term) :-
    '$only_in_tests'(thread_get_message/2),
    wait(( size_of(Queue, _), retract(message(Queue, Term)) )).

thread_peek_message(Term) :-
    '$only_in_tests'(thread_peek_message/1),
    thread_self(Self),
    thread_peek_message(Self, Term).

thread_peek_message(Queue, Term) :-
    '$only_in_tests'(thread_peek_message/2),
    size_of(Queue, _),
    let_others_run,
    once(message(Queue, Term)).

must_exist(Kind, Name, Goal) :-
    (   var(Name) -> throw(error(instantiation_error, _))
    ;   call(Goal) -> true
    ;   throw(error(existence_error(Kind, Name), _))
    ).

% Only the main thread gives the others their turns. If none can go on, it passes the step limit.
wait(Condition) :-
    (   call(Condition)
    ->  true
    ;   ( thread_self(main) -> let_others_run ; engine_yield(waiting) ),
        wait(Condition)
    ).

let_others_run :-
    ( thread_self(main) -> forall(thread(Thread, running, _), turn(Thread)) ; true ).

% A thread is gone if an earlier test was stopped in it.
turn(Thread) :-
    \+ is_engine(Thread),
    !,
    forget(Thread).
turn(Thread) :-
    engine_next(Thread, Reply),
    (   Reply = ended(Status)
    ->  engine_destroy(Thread),
        retract(thread(Thread, _, Detached)),
        ( Detached == true -> forget(Thread) ; assertz(thread(Thread, Status, false)) )
    ;   true
    ).
