digit(1).
digit(2).
digit(3).

first(X) :- digit(X), !.
after_cut(X, Y) :- digit(X), !, digit(Y).
cut_in_branch(X) :- ( digit(X), X > 1, ! ; X = none ).
cut_in_branch(other).
cut_in_condition(X) :- ( digit(X), !, X > 1 -> true ; X = else ).
cut_in_condition(next).
soft(X, Y) :- ( digit(X) *-> Y = then ; Y = else ).
sign_of(X, Sign) :- ( X < 0 -> Sign = minus ; X =:= 0 -> Sign = zero ; Sign = plus ).
both(X, Y, R) :- ( X > 0, Y > 0 -> R = yes ; R = no ).
late_variable(R) :- ( digit(X), X > 5 ; true ), R = X.
not_one(X) :- \+ X = 1.

case(first(X), all(X, [1])).
case(after_cut(X, Y), all(X-Y, [1-1, 1-2, 1-3])).
case(cut_in_branch(X), all(X, [2])).
case(cut_in_condition(X), all(X, [else, next])).
case(soft(X, Y), all(X-Y, [1-then, 2-then, 3-then])).
case(soft(4, Y), all(Y, [else])).
case((sign_of(-1, A), sign_of(0, B), sign_of(0.5, C)), all([A, B, C], [[minus, zero, plus]])).
case((both(1, 1, A), both(1, 0, B), both(0, 1, C)), all([A, B, C], [[yes, no, no]])).
case(late_variable(R), all(R, [_])).
case(not_one(2), true).
case(not_one(_), false).

case(call((digit(X), !)), all(X, [1])).
case((digit(X), call(!)), all(X, [1, 2, 3])).
case(call((Cut = !, digit(X), Cut)), all(X, [1, 2, 3])).
case(call((fail, 1)), error(type_error(callable, _))).
case(call(_), error(instantiation_error)).
case(call(digit, X), all(X, [1, 2, 3])).
case(call(call, call, user:digit, 2), true).
case(call(;, digit(X), X = 4), all(X, [1, 2, 3, 4])).
case((digit(X) *-> true ; X = 0), all(X, [1, 2, 3])).
case(forall(digit(X), X > 0), true).
case(forall(digit(X), X > 1), false).
case(no_such_predicate(1), error(existence_error(procedure, no_such_predicate/1))).
case(findall(X-Y, (digit(X), findall(Z, (digit(Z), Z < X), Y)), L), all(L, [[1-[], 2-[1], 3-[1, 2]]])).
case(findall(X, (digit(X), catch(findall(Y, (digit(Y), (Y > 1 -> throw(up) ; true)), _), up, true)), L), all(L, [[1, 2, 3]])).

case(catch(throw(a), a, true), true).
case(catch(throw(a), b, true), throws(a)).
case(catch(digit(X), _, true), all(X, [1, 2, 3])).
case((catch(digit(_), _, fail), throw(after)), throws(after)).
case(catch((X = 1, throw(f(X))), f(Y), true), all(X-Y, [_-1])).
case(catch((digit(X), (X > 1 -> throw(t) ; true)), t, X = caught), all(X, [1, caught])).
case(catch(catch(throw(a), a, throw(b)), b, true), true).
case(catch(sign_of(_, _), error(E, _), true), all(E, [instantiation_error])).

case(setup_call_cleanup(true, true, X = done), all(X, [done])).
case(setup_call_catcher_cleanup(true, fail, R, throw(R)), throws(fail)).
case((setup_call_catcher_cleanup(true, digit(_), R, throw(R)), !), throws(!)).
case(setup_call_cleanup(true, throw(a), true), throws(a)).
case(setup_call_cleanup(true, true, _), error(instantiation_error)).

size([], N) => N = 0.
size([_|T], N), is_list(T) => size(T, M), N is M + 1.
same(X, X) => true.
same(_, _) => fail.

case(size([a, b], N), all(N, [2])).
case(size(_, _), error(existence_error(matching_rule, _))).
case(size([a|b], _), error(existence_error(matching_rule, _))).
case(same(f(X), f(X)), true).
case(same(_, _), false).

case((X = f(X), Y = f(f(Y)), X = Y, X == Y), true).
case((X = [a|X], is_list(X)), false).

count_down(0) :- !.
count_down(N) :- M is N - 1, count_down(M).
range(N, N, []) :- !.
range(I, N, [I|T]) :- J is I + 1, range(J, N, T).
total([], 0).
total([H|T], Sum) :- total(T, Rest), Sum is Rest + H.
% Makes garbage, floats too, under choice points and live data.
churn(0, Kept, Kept) :- !.
churn(N, Kept, Final) :-
    range(0, 200, List), total(List, Sum), Half is Sum / 8.0, M is N - 1,
    (   N mod 1000 =:= 0
    ->  digit(_), churn(M, [Half-N|Kept], Final)
    ;   churn(M, Kept, Final)
    ).

case(count_down(300000), true).
case(\+ \+ (range(0, 200000, L), total(L, 19999900000)), true).
case(once(churn(4000, [], L)), all(L, [[2487.5-1000, 2487.5-2000, 2487.5-3000, 2487.5-4000]])).
case(X is 1152921504606846975 + 1, all(X, [1152921504606846976])).
case(X is foo + 1, error(type_error(evaluable, foo/0))).
case(X is 1 // 0, error(evaluation_error(zero_divisor))).

case(call((digit(X), user:!)), all(X, [1])).
case(call((fail, \+ 1)), error(type_error(callable, (fail, \+ 1)))).
case(call([]), error(existence_error(procedure, []/0))).
case((catch((setup_call_catcher_cleanup(true, digit(_), Why, nb_setval(why, Why)), throw(x)), x, true), nb_getval(why, Found)), all(Found, [external_exception(x)])).
case(catch((X = 1, throw(2)), X, true), throws(2)).
case($(first(X)), all(X, [1])).
case($(digit(4)), error(determinism_error(digit(4), det, fail, goal))).
case(call_with_time_limit(60, digit(X)), all(X, [1])).

:- det(sure/1).
sure(0) :- !.
sure(N) :- N > 0, M is N-1, sure(M).

case(sure(3), all(x, [x])).
case(sure(-1), error(determinism_error(sure/1, det, fail, property))).

rational(by_the_program).
is_rational(X) :- rational(X).

case(rational(by_the_program), true).
case(is_rational(by_the_program), false).

case((prolog_current_choice(Choice), digit(X), prolog_cut_to(Choice)), all(X, [1])).
case((T = m:T, strip_module(T, _, _)), error(type_error(acyclic_term, _))).
