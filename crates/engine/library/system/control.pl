% Control constructs as goals, exceptions and grammar bodies.

:- meta_predicate
    ','(0, 0), ;(0, 0), ->(0, 0), *->(0, 0), \+(0), not(0), once(0), ignore(0), forall(0, 0),
    catch(0, ?, 0), catch_with_backtrace(0, ?, 0), call_cleanup(0, 0),
    setup_call_cleanup(0, 0, 0), setup_call_catcher_cleanup(0, 0, ?, 0),
    $(0), @(0, +), phrase(//, ?), phrase(//, ?, ?), call_dcg(//, ?, ?).

% call/1 comes here with a construct whose goals are all callable. A cut goes back to Level.
'$interpret'((First, Second), Module, Level) :- !,
    '$interpret'(First, Module, Level),
    '$interpret'(Second, Module, Level).
'$interpret'(!, _, Level) :- !,
    '$cut'(Level).
'$interpret'((If -> Then ; Else), Module, Level) :- !,
    (   '$call_in'(Module, If)
    ->  '$interpret'(Then, Module, Level)
    ;   '$interpret'(Else, Module, Level)
    ).
'$interpret'((If *-> Then ; Else), Module, Level) :- !,
    (   '$call_in'(Module, If)
    *-> '$interpret'(Then, Module, Level)
    ;   '$interpret'(Else, Module, Level)
    ).
'$interpret'((Either ; Or), Module, Level) :- !,
    (   '$interpret'(Either, Module, Level)
    ;   '$interpret'(Or, Module, Level)
    ).
'$interpret'('|'(Either, Or), Module, Level) :- !,
    '$interpret'((Either ; Or), Module, Level).
'$interpret'((If -> Then), Module, Level) :- !,
    '$interpret'((If -> Then ; fail), Module, Level).
'$interpret'((If *-> Then), Module, Level) :- !,
    '$interpret'((If *-> Then ; fail), Module, Level).
'$interpret'(\+ Goal, Module, _) :- !,
    \+ '$call_in'(Module, Goal).
'$interpret'(Module:Goal, _, Level) :- atom(Module), !,
    '$interpret'(Goal, Module, Level).
'$interpret'(Goal, Module, _) :-
    '$call_in'(Module, Goal).

% call/1 handles these itself. They are defined so that no program can define them.
(First, Second) :- call((First, Second)).
(Either ; Or) :- call((Either ; Or)).
(If -> Then) :- call((If -> Then)).
(If *-> Then) :- call((If *-> Then)).

\+ Goal :- \+ Goal.

not(Goal) :- \+ Goal.

once(Goal) :- Goal, !.

ignore(Goal) :- Goal, !.
ignore(_).

forall(Condition, Action) :- \+ (Condition, \+ Action).

$(Goal) :-
    strip_module(Goal, _, Plain),
    '$determinate'(Goal, Plain, goal).

'$call_determinate'(Module, Goal, Indicator) :-
    '$determinate'('$call_checked'(Module, Goal), Indicator, property).

% The engine's choice points are not SWI-Prolog's, so one that is left does not prove an error.
'$determinate'(Goal, _, _) :-
    '$level'(Level),
    call(Goal),
    '$has_alternatives_from'(Level, More),
    !,
    (   More == true
    ->  '$unstable'
    ;   true
    ).
'$determinate'(_, Culprit, Declaration) :-
    throw(error(determinism_error(Culprit, det, fail, Declaration), _)).

% The code for $/0 calls these. SWI-Prolog blames the predicate that failed, which is not known here.
'$guard_succeeded'(Level) :-
    succ(Level, Above),
    '$has_alternatives_from'(Above, More),
    ( More == true -> '$unstable' ; true ).

'$guard_failed' :-
    '$unstable',
    throw(error(determinism_error(_, det, fail, guard_in_caller), _)).

repeat.
repeat :- repeat.

catch(Goal, Catcher, Recovery) :-
    '$catch'(Catcher, Caught, Recovery),
    (   var(Caught)
    ->  '$level'(Level),
        call(Goal),
        '$exit_catch'(Level)
    ;   Caught == true
    ->  call(Recovery)
    ;   Caught = again(Ball),
        ignore(catch(Recovery, _, true)),
        throw(Ball)
    ).

catch_with_backtrace(Goal, Catcher, Recovery) :-
    catch(Goal, Catcher, Recovery).

call_cleanup(Goal, Cleanup) :-
    setup_call_catcher_cleanup(true, Goal, _, Cleanup).

setup_call_cleanup(Setup, Goal, Cleanup) :-
    setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).

setup_call_catcher_cleanup(Setup, Goal, Reason, Cleanup) :-
    once(Setup),
    strip_module(Cleanup, _, Plain),
    (   callable(Plain)
    ->  true
    ;   call(Cleanup)   % raises the error
    ),
    '$cleanup'(Reason, Cleanup),
    '$level'(Level),
    call(Goal),
    '$exit_cleanup'(Level).

phrase(Body, List) :-
    phrase(Body, List, []).

phrase(Body, List, Rest) :-
    '$must_start_list'(List),
    '$must_start_list'(Rest),
    call_dcg(Body, List, Rest).

call_dcg(Body, Before, After) :-
    '$grammar_goal'(Body, Before, After, Goal),
    call(Goal).

% A list of terminals whose tail is unbound when the body is translated.
'$append'([], List, List).
'$append'([Item|Items], Tail, [Item|List]) :-
    '$append'(Items, Tail, List).
