:- module(time, [call_with_time_limit/2, call_with_time_limit/3]).

:- meta_predicate call_with_time_limit(+, 0), call_with_time_limit(+, 0, +).

% The engine has no real clock. A goal that ends here may or may not end in time in SWI-Prolog.
call_with_time_limit(Seconds, Goal) :-
    (   Seconds > 0
    ->  '$unstable',
        once(Goal)
    ;   throw(time_limit_exceeded)
    ).

call_with_time_limit(Seconds, Goal, Context) :-
    (   Seconds > 0
    ->  call_with_time_limit(Seconds, Goal)
    ;   throw(time_limit_exceeded(Context))
    ).
