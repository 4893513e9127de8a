counter_after_failure(N) :- T = count(0), ( nb_setarg(1, T, s(1)), fail ; arg(1, T, N) ).
undone(N) :- T = count(0), ( setarg(1, T, 1), fail ; arg(1, T, N) ).
shared(Copier, A) :- T = f(g(a), _), call(Copier, T, f(G, _)), setarg(1, G, b), T = f(g(A), _).

case(functor(f(a, b), N, A), all(N/A, [f/2])).
case(functor(1.5, N, A), all(N/A, [1.5/0])).
case(functor(T, f, 2), all(T, [f(_, _)])).
case(functor(T, "s", 0), all(T, ["s"])).
case(functor(f(a), g, 1), false).
case(functor(_, _, 1), error(instantiation_error)).
case(functor(_, f(a), 1), error(type_error(atomic, f(a)))).
case(functor(_, 1.5, 1), error(type_error(atom, 1.5))).
case(functor(_, f, -1), error(domain_error(not_less_than_zero, -1))).
case(functor(f(), _, _), error(domain_error(compound_non_zero_arity, f()))).
case(functor(f(), N, A, T), all(N/A/T, [f/0/compound])).
case(functor(T, f, 0, compound), all(T, [f()])).
case(functor(_, f, 0, _), error(instantiation_error)).
case(arg(N, f(a, b), X), all(N-X, [1-a, 2-b])).
case(arg(2, f(a, b), X), all(X, [b])).
case(arg(0, f(a), _), false).
case(arg(_, a, _), error(type_error(compound, a))).
case(arg(a, f(a), _), error(type_error(integer, a))).
case(f(a, X) =.. L, all(X-L, [Y-[f, a, Y]])).
case(T =.. [f, 1], all(T, [f(1)])).
case(T =.. [1], all(T, [1])).
case(_ =.. [], error(domain_error(non_empty_list, []))).
case(_ =.. [f|_], error(instantiation_error)).
case(_ =.. [1, a], error(type_error(atom, 1))).
case(f(a) =.. [f|a], error(type_error(list, a))).
case(compound_name_arity(T, f, 0), all(T, [f()])).
case(compound_name_arguments(f(), N, L), all(N-L, [f-[]])).
case(compound_name_arguments(a, _, _), error(type_error(compound, a))).

case(copy_term(f(X, _, X, g(a)), C), all(X-C, [_-f(A, _, A, g(a))])).
case((X = f(X, Y), copy_term(X, C), C = f(D, Z), D == C, Z \== Y), true).
case(shared(copy_term, A), all(A, [b])).
case(shared(duplicate_term, A), all(A, [a])).
case(counter_after_failure(N), all(N, [s(1)])).
case(undone(N), all(N, [0])).
case(setarg(2, f(a), b), false).
case((term_variables(f(X, g(Y, X)), L), L == [X, Y]), true).
case((term_singletons(f(X, Y, X), L), L == [Y]), true).
case((G = g(_), term_singletons(f(G, G), L)), all(L, [[]])).
case((X = f(X), ground(X), cyclic_term(X)), true).
case((G = g(a), acyclic_term(f(G, G))), true).
case(ground(f(a, _)), false).
case(f(X, Y) =@= f(Y, X), true).
case(f(X, X) =@= f(X, _), false).
case(?=(_, a), false).
case(?=(f(_), g(_)), true).
case(subsumes_term(f(_, _), f(X, X)), true).
case(subsumes_term(f(X, X), f(_, _)), false).
case(subsumes_term(X, f(X)), false).
case(unify_with_occurs_check(f(X, Y), f(Y, g(X))), false).
case(unify_with_occurs_check(f(X, Y), f(Y, a)), all(X, [a])).
case((unifiable(f(X, Y), f(1, 2), L), L == [Y = 2, X = 1]), true).
case((T = f(a), duplicate_term(T, C), same_term(T, T), \+ same_term(T, C)), true).
case((T = f(X, _, X), numbervars(T, 3, E)), all(T-E, [f('$VAR'(3), '$VAR'(4), '$VAR'(3))-5])).
case((T = f(X, _, X), numbervars(T, 0, _, [singletons(true), functor_name(v)])), all(T, [f(v(0), v('_'), v(0))])).
case((term_hash(f(a), H), term_hash(f(a), H), integer(H)), true).
case((variant_sha1(f(_), H), variant_sha1(f(_), H), \+ variant_sha1(g(_), H)), true).
case(blob([], T), all(T, [reserved_symbol])).

case((nb_setval(v, f(1)), fail ; nb_getval(v, X)), all(X, [f(1)])).
case((b_setval(w, 1), ( b_setval(w, 2), fail ; b_getval(w, X) )), all(X, [1])).
case((b_setval(fresh, 1), fail ; b_getval(fresh, _)), error(existence_error(variable, fresh))).
case((nb_setval(v, 1), nb_delete(v), nb_current(v, _)), false).

case(is_most_general_term(f(_, _)), true).
case(is_most_general_term([_, _]), true).
case(is_most_general_term(f(X, X)), false).
case((copy_term([X], f(X, Y), [A], C), A \== X, C == f(A, Y)), true).
case((T = f(a), nb_setarg(1, T, X), T == f(X)), true).

case((Kept = g(_), copy_term([X], f(X, Kept), [Y], f(Z, Copy)), Y == Z, X \== Y, same_term(Kept, Copy)), true).
case((freeze(X, fail), copy_term(X, f(X), Y, _), Y = 1), false).
case((freeze(X, fail), copy_term_nat(X, f(X), Y, _), Y = 1), true).
case((Part = g(_), '$factorize_term'(f(Part, Part, h(1)), Outline, Parts)), all(Outline-Parts, [f(V, V, h(1))-[V = g(_)]])).
case('$skip_list'(Length, [a, b|c], Tail), all(Length-Tail, [2-c])).
case(maplist(float_class, [0.0, 1.0e-320, 1.0, -1.0Inf, 1.5NaN], Cs), all(Cs, [[zero, subnormal, normal, infinite, nan]])).

keep(Box, N) :- M is N+1, link(Box, M), fail.
keep(_, _).
link(Box, M) :- nb_linkarg(1, Box, at(M)).

case((Box = box(none), keep(Box, 1)), all(Box, [box(at(2))])).
