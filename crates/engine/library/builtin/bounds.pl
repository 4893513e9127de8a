% Goals under a limit on their inferences or on their depth.
:- module('$bounds', [call_with_inference_limit/3, call_with_depth_limit/3]).
:- use_module(library(error)).
:- meta_predicate call_with_inference_limit(0, +, -), call_with_depth_limit(0, +, -).

must_be_limit(Limit) :-
    must_be(integer, Limit),
    ( Limit < 0 -> domain_error(not_less_than_zero, Limit) ; true ).

% The engine's steps are not SWI-Prolog's inferences. Only a goal that ends far below the limit is sure to
% end below it there.
call_with_inference_limit(Goal, Limit, Result) :-
    must_be_limit(Limit),
    '$swap_alarm'([], Outer),
    ( Outer == [] -> true ; '$unstable' ),
    catch(counted(Goal, Limit, Outer, Found), Ball, interrupted(Ball, Outer, Found)),
    Result = Found.

counted(Goal, Limit, Outer, Result) :-
    start_counting(Limit, Outer),
    '$level'(Level),
    call(Goal),
    '$has_alternatives_from'(Level, More),
    stop_counting(Limit, Outer),
    (   More == false
    ->  !,
        Result = !
    ;   '$unstable',
        ( Result = true ; start_counting(Limit, Outer), fail )
    ).
counted(_, Limit, Outer, _) :-
    stop_counting(Limit, Outer),
    fail.

start_counting(Limit, Outer) :-
    '$steps'(Now),
    Own is Now + min(Limit, 1 << 50),
    ( Outer == [] -> Due = Own ; Due is min(Own, Outer) ),
    '$swap_alarm'(Due, _).

stop_counting(Limit, Outer) :-
    '$swap_alarm'(Outer, Due),
    '$steps'(Now),
    Allowed is min(Limit, 1 << 50),
    ( Due \== [], 100 * (Allowed - (Due - Now)) < Allowed -> true ; '$unstable' ).

interrupted(Ball, Outer, Result) :-
    '$swap_alarm'(Outer, _),
    '$unstable',
    ( Ball == inference_limit_exceeded -> Result = Ball ; throw(Ball) ).

call_with_depth_limit(Goal, Limit, Result) :-
    must_be_limit(Limit),
    '$depth'(Base),
    Deepest is Base + Limit,
    '$swap_depth'(Deepest-Base, Outer),
    (   '$level'(Level),
        catch(Goal, Ball, ('$swap_depth'(Outer, _), throw(Ball))),
        '$has_alternatives_from'(Level, More),
        '$swap_depth'(Outer, _-Reached),
        ( More == false -> ! ; true ; '$swap_depth'(Deepest-Base, _), fail ),
        Depth is max(1, Reached - Base),
        Result = Depth
    ;   '$swap_depth'(Outer, _-Reached),
        Reached > Deepest,
        Result = depth_limit_exceeded
    ).
