:- module('$continuations', [reset/3, call_continuation/1]).
:- meta_predicate reset(0, ?, -).

% shift/1 finds this frame, and takes its two variables from it.
reset(Goal, Ball, Continuation) :-
    '$call_delimited'(Goal),
    finished(Ball, Continuation).

finished(_, 0).

call_continuation([]).
call_continuation([Frame|Frames]) :-
    (   Frames == []
    ->  resume(Frame)
    ;   resume(Frame),
        call_continuation(Frames)
    ).

resume(Frame) :-
    (   nonvar(Frame), Frame = call(Goal)
    ->  call(Goal)
    ;   '$resume_frame'(Frame)
    ).
