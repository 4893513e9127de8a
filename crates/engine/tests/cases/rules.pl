% Guards, determinism, flags, and what differs between versions.

leading(X, R), X = f(_) => R = matched.
leading(_, R) => R = other.
turned(X, R), true, f(_) = X => R = matched.
turned(_, R) => R = other.
after_test(X, R), var(X), X = f(_) => R = matched.
after_test(_, R) => R = other.
nested(g(X), R), X = f(_) => R = matched.
nested(_, R) => R = other.
aliased(X, Y, R), X = Y => R = matched.
aliased(_, _, R) => R = other.
twice(X, R), X = f(_), X = f(a) => R = matched.
twice(_, R) => R = other.
hoisted(X, R), Y = 1, X = f(Y) => R = matched.
hoisted(_, R) => R = other.

case(leading(X, R), all(X-R, [_-other])).
case(leading(f(1), R), all(R, [matched])).
case((freeze(X, throw(woken)), leading(X, R)), all(R, [other])).
case(turned(X, R), all(X-R, [_-other])).
case(after_test(X, R), all(X-R, [f(_)-matched])).
case(nested(g(X), R), all(X-R, [f(_)-matched])).
case(aliased(X, Y, R), all(X-Y-R, [Z-Z-matched])).
case(twice(f(X), R), all(X-R, [a-matched])).
case(hoisted(f(X), R), all(X-R, [1-matched])).
case(hoisted(X, R), all(X-R, [_-other])).

sign(X, Sign) :- X < 0, $, minus(Sign).
sign(_, plus).
minus(minus).

case(sign(-1, Sign), all(Sign, [minus])).
case(sign(1, Sign), all(Sign, [plus])).
case(sign(-1, plus), error(determinism_error(_, det, fail, _))).

with(Flag, Value, Goal) :-
    current_prolog_flag(Flag, Old),
    setup_call_cleanup(set_prolog_flag(Flag, Value), once(Goal), set_prolog_flag(Flag, Old)).

same(X, X).
wrapped(X, f(g(X))).
local :- X = f(X).
:- dynamic pair/2.
pair(X, f(X)).

case(with(occurs_check, true, X = f(X)), false).
case(with(occurs_check, true, local), false).
case(with(occurs_check, true, same(X, [X])), false).
case(with(occurs_check, true, wrapped(X, X)), false).
case(with(occurs_check, true, f(X, Y) = f(Y, g(X))), false).
case(with(occurs_check, true, X \= f(X)), true).
case(with(occurs_check, true, X =.. [f, X]), false).
case(with(occurs_check, true, unifiable(X, f(X), _)), false).
case((with(occurs_check, true, \+ retract(pair(X, X))), pair(_, _)), true).
case(with(occurs_check, true, append(X, [c], [a, b, c])), all(X, [[a, b]])).
case((with(occurs_check, true, true), local), true).
case(with(occurs_check, error, X = f(X)), error(occurs_check(Y, f(Y)))).
case(with(occurs_check, error, X \= f(X)), error(occurs_check(Y, f(Y)))).
case(with(occurs_check, error, wrapped(X, X)), error(occurs_check(_, _))).
case(set_prolog_flag(occurs_check, odd), error(domain_error(occurs_check, odd))).

case(with(prefer_rationals, true, (X is 2/4, Y is 2** -2, Z is 4/2)), all([X, Y, Z], [[1r2, 1r4, 2]])).
case(with(float_overflow, infinity, X is 1.0e308 * 10), all(X, [1.0Inf])).
case(with(float_zero_div, infinity, X is -1 / 0.0), all(X, [-1.0Inf])).
case(with(float_undefined, nan, X is sqrt(-1)), all(X, [1.5NaN])).

since(Version) :- current_prolog_flag(version, Own), Own >= Version.

:- if(since(90105)).
case((A is cmpr(1r10, 0.1), B is maxr(1, 1.0), C is minr(nan, 2), D is minr(0.0, -0.0)), all([A, B, C, D], [[-1, 1, 2, -0.0]])).
case(_ is cmpr(nan, 1), error(evaluation_error(undefined))).
case(X is max(1, nan), all(X, [1.5NaN])).
case(compare(Order, 1r10, 0.1), all(Order, [<])).
:- else.
case(current_arithmetic_function(maxr(_, _)), false).
case(X is max(1, nan), all(X, [1])).
case(compare(Order, 1r10, 0.1), all(Order, [>])).
:- endif.

:- if(since(90313)).
case(catch(throw('$aborted'), _, true), true).
:- else.
case(catch(throw(unwind(abort)), _, true), true).
:- endif.
