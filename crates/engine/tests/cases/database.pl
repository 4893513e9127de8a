:- dynamic item/1, empty/1, pair/2, guarded/1, twice/2.
:- discontiguous declared/1.
:- meta_predicate twice(0, -).

item(1). item(2). item(3).
fixed(a).
fixed(b) :- item(_), \+ empty(_).
guarded(X), X > 0 => true.
twice(Goal, Goal).

% SWI-Prolog runs the cases one after another, so each one that changes something uses its own name.
case((assertz(a(1)), assertz(a(2)), asserta(a(0)), a(X)), all(X, [0, 1, 2])).
case((assertz(b(1)), b(X), Y is X + 1, assertz(b(Y))), all(X, [1])).
case((assertz(c(1)), assertz(c(2)), c(X), retractall(c(_))), all(X, [1, 2])).
case((assertz(d(1)), assertz(d(2)), retract(d(X)), retractall(d(_))), all(X, [1, 2])).
case((assertz(e(1)), assertz(e(2)), retract(e(1)), e(X)), all(X, [2])).
case((assertz((f(X) :- X > 1, !)), f(2), \+ f(1)), true).
case((assertz((g(X) :- X, (a ; X), (b, c), user:d)), clause(g(Y), Body)),
     all(Y-Body, [Z-(call(Z), (a ; call(Z)), b, c, d)])).
case((assertz((h(X) :- item(X))), \+ retract(h(_)), retract((h(_) :- item(_))), \+ h(_)), true).
case((assertz((elsewhere:i :- item(1))), elsewhere:i, clause(elsewhere:i, B)), all(B, [user:item(1)])).
case((assertz(j(X, X)), j(1, Y)), all(Y, [1])).
case((retractall(k(_)), k(_)), false).
case((assertz(l(1)), abolish(l/1), l(_)), error(existence_error(procedure, l/1))).
case((dynamic((m/1, [n/0, o//1])), \+ m(_), \+ n, \+ o(_, _, _)), true).
case((assertz((p(0) => true)), p(_)), error(existence_error(matching_rule, p(_)))).
case((assertz(q(1), R), assertz(q(2)), clause(H, true, R), erase(R), q(X)), all(H-X, [q(1)-2])).
case((assertz(r(1), R), clause(r(_), _, S), R == S, erase(R), \+ erase(R)), true).
case((assertz(s(1)), other:retractall(s(_)), user:s(X)), all(X, [1])).
case(assertz(guarded(1)), error(permission_error(assert, procedure, guarded/1))).
case(assertz(_), error(instantiation_error)).
case(assertz((_ :- a)), error(instantiation_error)).
case(assertz(1), error(type_error(callable, 1))).
case(assertz(1:a), error(type_error(module, 1))).
case(assertz((t :- b, 1)), error(type_error(callable, (b, 1)))).
case(assertz(fixed(c)), error(permission_error(modify, static_procedure, fixed/1))).
case(assertz(declared(c)), error(permission_error(modify, static_procedure, declared/1))).
case(assertz(atom(_)), error(permission_error(modify, static_procedure, atom/1))).
case(assertz(open(_, _, _)), error(permission_error(modify, static_procedure, open/3))).
case(assertz(t, a), error(uninstantiation_error(a))).
case((X = f(X), assertz(X)), error(representation_error(cyclic_term))).
case(retract(nothing), false).
case(retract(_), error(instantiation_error)).
case(retract(fixed(_)), error(permission_error(modify, static_procedure, fixed/1))).
case(retractall(1), error(type_error(callable, 1))).
case(abolish(foo), error(type_error(predicate_indicator, foo))).
case(abolish(a/(-1)), error(domain_error(not_less_than_zero, -1))).
case(dynamic(a/b), error(type_error(integer, b))).
case(erase(a), error(type_error(db_reference, a))).
case(twice(true, G), all(G, [user:true])).
case(twice(a:b:true, G), all(G, [b:true])).
case((assertz(other:u, R), clause(H, _, R), other:clause(I, _, R)), all(H-I, [(other:u)-u])).

case(clause(fixed(X), B), all(X-B, [a-true, b-(item(_), \+ empty(_))])).
case(clause(guarded(X), B), all(X-B, [Y-(Y > 0, !, true)])).
case(clause(nothing, _), false).
case(clause(_, _), error(instantiation_error)).
case(clause(atom(_), _), error(permission_error(access, private_procedure, atom/1))).

case(current_predicate(item/N), all(N, [1])).
case(current_predicate(empty/1), true).
case(current_predicate(atom/1), true).
case(current_predicate(other:fixed/1), true).
case(current_predicate(nothing/_), false).
case(current_predicate(a/b), error(type_error(predicate_indicator, a/b))).
case(current_predicate(pair, H), all(H, [pair(_, _)])).
case(predicate_property(item(_), number_of_clauses(N)), all(N, [3])).
case(predicate_property(item(_), (dynamic)), true).
case(predicate_property(fixed(_), (dynamic)), false).
case(predicate_property(_ is _, built_in), true).
case(predicate_property(append(_, _, _), built_in), false).
case(predicate_property(maplist(_, _), imported_from(M)), all(M, [apply])).
case(predicate_property(nothing, defined), false).
case(current_module(user), true).
case(current_module(nowhere), false).
case(lists:last([1, 2], X), all(X, [2])).
case(other:nothing, error(existence_error(procedure, other:nothing/0))).
case(blanks([], _), error(existence_error(procedure, blanks/2))).

case((recordz(key, 1), recorda(key, 0), recorded(key, X)), all(X, [0, 1])).
case((recordz(f(a), 1, R), recorded(f(b), 1), erase(R), \+ recorded(f(_), _)), true).
case(recorda(1.0, a), error(type_error(key, 1.0))).
case((flag(count, A, A + 2), flag(count, B, done), flag(count, C, C)), all([A, B, C], [[0, 2, done]])).
case(flag(_, _, 1), error(instantiation_error)).

case((op(200, xfy, [aa, bb]), current_op(P, T, bb)), all(P-T, [200-xfy])).
case((op(200, xfy, other:cc), current_op(_, _, other:cc), \+ current_op(_, _, cc)), true).
case(current_op(P, T, -), all(P-T, [200-fy, 500-yfx])).
case(op(1201, xfx, a), error(domain_error(operator_priority, 1201))).
case(op(1, foo, a), error(domain_error(operator_specifier, foo))).
case(op(1, xfx, f(x)), error(type_error(list, f(x)))).
case(op(1, xfx, ','), error(permission_error(modify, operator, ','))).
case(current_op(_, foo, _), error(domain_error(operator_specifier, foo))).

case(current_prolog_flag(bounded, V), all(V, [false])).
case(current_prolog_flag(double_quotes, V), all(V, [string])).
case(current_prolog_flag(nothing, _), false).
case((create_prolog_flag(mine, 1, []), set_prolog_flag(mine, 2), current_prolog_flag(mine, V)), all(V, [2])).
case((set_prolog_flag(lenient:unknown, fail), lenient:nothing), false).
case(set_prolog_flag(bounded, true), error(permission_error(modify, flag, bounded))).
case(set_prolog_flag(double_quotes, x), error(domain_error(double_quotes, x))).
case(set_prolog_flag(gc, x), error(type_error(bool, x))).

case(dcg_translate_rule((a(X) --> b(X)), C), all(X-C, [Y-(a(Y, S0, S) :- b(Y, S0, S))])).
case(expand_term(a, X), all(X, [a])).

% Each step leaves a choice point that holds the clauses, and yet must not copy them.
rotate(0) :- !.
rotate(N) :- retract(queue(X)), assertz(queue(X)), M is N - 1, rotate(M).

case((forall(between(1, 30000, N), assertz(queue(N))), rotate(30001), queue(X), !), all(X, [2])).
case((forall(between(1, 20, N), asserta(stack(N))), stack(X), X > 18, once(retract(stack(_))),
      asserta(stack(new)), findall(Y, limit(2, stack(Y)), Top)),
     all(X-Top, [20-[new, 19], 19-[new, 19]])).

case((dynamic(shown/1), assertz(shown(1)), assertz((shown(X) :- item(X), !)), listing(shown/1)),
     prints(":- dynamic shown/1.\n\nshown(1).\nshown(A) :-\n    item(A),\n    !.\n\n")).
case(listing(item), prints(":- dynamic item/1.\n\nitem(1).\nitem(2).\nitem(3).\n\n")).

calls_the_unknown :- not_yet_defined(_).
copied(1).
copied(X) :- X = 2.
:- dynamic([with_options/1], [multifile(true)]).

case((\+ retract(not_yet_defined(_)), \+ not_yet_defined(_)), true).
case((Goal = never_mentioned(_), \+ retract(Goal), call(Goal)), error(existence_error(procedure, _))).
case(findall(Rule, rule(calls_the_unknown, Rule), Rules), all(Rules, [[(calls_the_unknown :- not_yet_defined(_))]])).
case((copy_predicate_clauses(copied/1, copy/1), findall(X, copy(X), Xs)), all(Xs, [[1, 2]])).
case((predicate_property(with_options(_), dynamic), predicate_property(with_options(_), multifile)), true).
