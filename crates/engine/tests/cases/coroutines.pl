% Attributed variables, freeze/2, dif/2 and when/2.

even:attr_unify_hook(_, Value) :- ( var(Value) -> put_attr(Value, even, true) ; 0 is Value mod 2 ).
even(X) :- put_attr(X, even, true).

committed(1) :- !.
committed(2).

rule(1, R) => R = one.
rule(_, R) => R = other.

differs(X, R) :- ( X \= 1 -> R = yes ; R = no ).
after_unify(X, R) :- ( X = 1 -> R = yes ; R = no ).

:- dynamic stored/1.

residue(Term, Copy-Goals) :- copy_term(Term, Copy, Goals).

consume(Stream, Sum0, Sum) :- freeze(Stream, consumed(Stream, Sum0, Sum)).
consumed([], Sum, Sum).
consumed([N|Stream], Sum0, Sum) :- Sum1 is Sum0+N, consume(Stream, Sum1, Sum).
produce(0, []) :- !.
produce(N, [N|Stream]) :- M is N-1, produce(M, Stream).

case((put_attr(X, a, 1), put_attr(X, b, 2), put_attr(X, a, 3), get_attrs(X, A), del_attrs(X)), all(A, [att(a, 3, att(b, 2, []))])).
case((put_attr(X, a, 1), put_attr(X, b, 2), del_attr(X, a), get_attrs(X, A)), all(A, [att(b, 2, [])])).
case((put_attr(X, a, 1), del_attr(X, a), \+ attvar(X), X = 1), true).
case((put_attr(X, a, 1), ( put_attr(X, a, 2) ; true ), get_attr(X, a, V)), all(V, [2, 1])).
case((( put_attr(X, a, 1), fail ; attvar(X) )), false).
case((put_attr(X, a, 1), var(X), X = Y, Z = X, attvar(Y), attvar(Z)), true).
case((put_attr(X, a, Y), put_attr(Y, a, 1), term_attvars(f(_, X), Vs), Vs == [X, Y]), true).
case(put_attr(a, b, c), error(uninstantiation_error(a))).
case(put_attr(_, 1, c), error(type_error(atom, 1))).
case(get_attr(a, _, _), false).
case((put_attr(X, nowhere, 1), X = 1), error(existence_error(procedure, nowhere:attr_unify_hook/2))).
case((even(X), numbervars(X, 0, _)), error(_)).

% Where the hooks run.
case((even(X), member(X, [1, 2, 3, 4])), all(X, [2, 4])).
case((even(X), between(1, 4, X)), all(X, [2, 4])).
case((even(X), committed(X)), all(X, [2])).
case((even(X), X is 1+2), false).
case((even(X), even(Y), X = Y, Y = 3), false).
case((even(X), differs(X, R)), all(R, [yes])).
case((even(X), after_unify(X, R)), all(R, [no])).
case((freeze(X, write(woken)), rule(X, R), write(R)), prints("other")).
case((even(X), subsumes_term(X, 1)), false).
case((even(X), unifiable(X, 1, [_])), true).
case((even(X), ?=(X, 1)), false).
case((freeze(X, throw(up)), X \= 1), throws(up)).
case((freeze(X, throw(up)), catch(X = 1, up, true), var(X)), true).
case((freeze(X, member(Y, [a, b])), X = 1), all(Y, [a, b])).
case((freeze(X, write(x)), freeze(Y, write(y)), f(Y, X) = f(1, 2), write(z)), prints("yxz")).
case((freeze(X, write(a)), freeze(Y, write(b)), X = Y, X = 1), prints("ab")).
case((freeze(X, write(a)), ( f(X, a) = f(1, b) ; write(b) )), prints("b")).
case((consume(Stream, 0, Sum), produce(150000, Stream)), all(Sum, [11250075000])).

% Copies.
case((even(X), copy_term(f(X, X), f(Y, Z)), Y == Z, Y \== X, Y \= 1), true).
case((even(X), copy_term_nat(X, Y), Y = 1), true).
case((findall(X, even(X), [Y]), Y = 1), false).
case((catch((even(X), throw(f(X))), f(Y), true), Y = 1), false).
case((even(X), nb_setval(kept, f(X)), nb_getval(kept, f(Y)), Y = 1), false).
case((even(X), assertz(stored(X)), retract(stored(Y)), Y = 1), true).
case((even(X), even(Y), X =@= Y), true).
case((even(X), X =@= _), false).
case((put_attr(X, a, 1), put_attr(Y, a, 2), X =@= Y), false).

% Residual goals.
case((even(X), residue(X, R)), all(R, [Y-[put_attr(Y, even, true)]])).
case((freeze(X, a), freeze(X, b), residue(X, R)), all(R, [Y-[freeze(Y, user:a), freeze(Y, user:b)]])).
case((dif(f(X, Y), f(a, b)), residue(X-Y, R)), all(R, [A-B-[dif(f(A, B), f(a, b))]])).
case((dif(f(X, Y), f(a, b)), X = a, residue(Y, R)), all(R, [B-[dif(B, b)]])).
case((dif(f(X, Y), f(a, b)), X = c, residue(Y, R)), all(R, [_-[]])).
case((when(ground(X), a), residue(X, R)), all(R, [Y-[when(ground(Y), user:a)]])).
case((freeze(X, a), frozen(X, Goal), Goal == freeze(X, user:a)), true).
case(frozen(_, Goal), all(Goal, [true])).
case((call_residue_vars((freeze(X, a), freeze(Y, true), Y = 1), Vs), Vs == [X]), true).

case(dif(a, b), true).
case(dif(f(X), f(X)), false).
case(dif(1, 1.0), true).
case((dif(X, a), member(X, [a, b])), all(X, [b])).
case((dif(X, Y), X = Y), false).
case((dif(X, Y), X = Z, Y = Z), false).
case((dif(X, Y), X = f(A), Y = f(B), A = 1, member(B, [1, 2])), all(B, [2])).
case((dif(f(X, Y), f(Y, Z)), X = Z, Y = Z), false).
case((dif(f(X, Y), f(g(A), g(B))), X = g(A), Y = g(C), C = B), false).
case((dif(X, f(X)), X = f(X)), false).
case((freeze(X, fail), dif(X, 1)), true).
case((length(L, 3), L = [A, B, C], dif(A, B), dif(B, C), maplist([X]>>member(X, [r, g]), L)), all(L, [[r, g, r], [g, r, g]])).

case((when(nonvar(X), write(a)), write(b), X = 1), prints("ba")).
case((when(ground(X+Y), write(a)), X = f(Z), Y = 1, write(b), Z = 2), prints("ba")).
case((when((nonvar(X) ; nonvar(Y)), write(a)), X = 1, Y = 2), prints("a")).
case((when((nonvar(X), nonvar(Y)), write(a)), Y = 1, write(b), X = 2), prints("ba")).
case((when(?=(X, Y), write(a)), X = Y), prints("a")).
case((when(?=(X, Y), write(a)), X = f(A), Y = f(1), write(b), A = 2), prints("ba")).
case(when((nonvar(a) ; foo), true), true).
case(when(_, true), error(instantiation_error)).
case(when(foo, true), error(domain_error(when_condition, foo))).
