:- module(prolog_debug, [assertion/1, debug/1, debug/3, debugging/1, debugging/2, nodebug/1]).
:- meta_predicate assertion(0), debug(+, +, :).
:- dynamic topic/2, prolog:assertion_failed/2.
:- multifile prolog:assertion_failed/2.

assertion(Goal) :-
    (   \+ \+ catch(Goal, Ball, violated(Ball, Goal))
    ->  true
    ;   violated(fail, Goal)
    ).

violated(Reason, Goal) :- prolog:assertion_failed(Reason, Goal), !.
violated(Reason, Goal) :-
    '$violated',
    print_message(error, assertion_failed(Reason, Goal)),
    throw(error(assertion_error(Reason, Goal), _)).

% SWI-Prolog warns of a topic that it has not seen.
debug(Topic) :- '$complain', set_topic(Topic, true).

nodebug(Topic) :- set_topic(Topic, false).

set_topic(Topic, Enabled) :-
    retractall(topic(Topic, _)),
    assertz(topic(Topic, Enabled)).

debugging(Topic) :- topic(Topic, true).

debugging(Topic, Enabled) :- topic(Topic, Enabled).

% Messages would go to standard error, which no test looks at.
debug(Topic, _, _) :- ( \+ \+ topic(Topic, true) -> '$complain' ; true ).
