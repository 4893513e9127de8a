% Engines, delimited continuations, and the limits that a program sets itself.

drain(Engine, Items) :- ( engine_next(Engine, Item) -> Items = [Item|Rest], drain(Engine, Rest) ; Items = [] ).
summing(Sum) :- engine_fetch(N), Next is Sum + N, engine_yield(Next), summing(Next).
garbage(0, Text, Text) :- !.
garbage(N, Text, Kept) :- functor(_, f, 10000), Next is N - 1, garbage(Next, Text, Kept).

case((engine_create(X, member(X, [1, f(_), "s"]), E), drain(E, Xs)), all(Xs, [[1, f(_), "s"]])).
case((engine_create(X, between(1, inf, X), E), ( engine_next(E, _), fail ; engine_next(E, Y) )), all(Y, [2])).
case((engine_create(_, summing(0), E), engine_post(E, 2, A), engine_post(E, 3, B)), all(A-B, [2-5])).
case((engine_create(X, findall(Y, (member(Y, [1, 2]), engine_yield(Y)), X), E), findall(Xs, drain(E, Xs), All)),
     all(All, [[[1, 2, [1, 2]]]])).
case((engine_create(Xs, (engine_create(X, member(X, [a, b]), Inner), drain(Inner, Xs)), E), engine_next(E, Found)),
     all(Found, [[a, b]])).
case((string_concat("ou", "ter", Outer), engine_create(X, garbage(600, "inner", X), E), engine_next(E, Inner)),
     all(Outer-Inner, ["outer"-"inner"])).
case((b_setval(key, 1), engine_create(x, nb_current(key, _), E), engine_next(E, _)), false).
case((engine_create(X, engine_self(X), E), engine_next(E, Self), Self == E), true).
case((engine_create(_, throw(oops), E), engine_next(E, _)), throws(oops)).
case((engine_create(_, fail, E), \+ engine_next(E, _), engine_next(E, _)), error(existence_error(engine, _))).
case((engine_create(_, true, E), engine_destroy(E), is_engine(E)), false).
case((engine_create(_, true, E), engine_post(E, a), engine_post(E, b)), error(permission_error(post_to, engine, _))).
case((engine_create(X, engine_fetch(X), E), engine_next(E, _)), error(existence_error(term, delivery, _))).
case((engine_create(X, setup_call_cleanup(true, member(X, [1, 2]), assertz(cleaned)), E), engine_next(E, _),
      engine_destroy(E), retract(cleaned)), true).
case((engine_create(_, fail, E), engine_next_reified(E, R)), all(R, [no])).
case(engine_next(1, _), error(type_error(engine, 1))).
case(engine_yield(1), error(permission_error(execute, vmi, _))).
case(engine_self(_), false).

emit([]).
emit([Item|Items]) :- shift(item(Item)), emit(Items).
items(Goal, Items) :-
    reset(Goal, item(Item), Rest),
    ( Rest == 0 -> Items = [] ; Items = [Item|More], items(Rest, More) ).
pick(X) :- shift(item(start)), member(X, [1, 2]), !.

case(items(emit([a, b, c]), Xs), all(Xs, [[a, b, c]])).
case(items((emit([a]), shift(item(b)), emit([c])), Xs), all(Xs, [[a, b, c]])).
case(items((member(X, [1, 2]), shift(item(X))), Xs), all(Xs, [[1], [2]])).
case((member(N, [a, b]), items(pick(X), _)), all(N-X, [a-1, b-1])).
case((reset((shift(a), write(again)), a, Rest), call(Rest), call(Rest)), prints("againagain")).
case((reset(reset(shift(outer), inner, _), outer, Rest), Rest \== 0), true).
case((reset(catch((shift(a), throw(late)), late, write(caught)), a, Rest), call(Rest)), prints("caught")).
case(reset(true, _, Rest), all(Rest, [0])).
case(reset(shift(a), b, _), error(existence_error(reset, a))).
case(reset(findall(X, shift(X), _), _, _), error(existence_error(reset, _))).

nat(0).
nat(s(N)) :- nat(N).
key(a).
key(b) :- key(a).
key(c).
letter(X) :- key(X).
forever :- forever.

case(call_with_depth_limit(nat(N), 3, R), all(N-R, [0-1, s(0)-2, s(s(0))-3, _-depth_limit_exceeded])).
case(call_with_depth_limit(key(K), 1, R), all(K-R, [a-1, c-2])).
case(call_with_depth_limit(key(K), 5, R), all(K-R, [a-1, b-2, c-1])).
case(call_with_depth_limit(letter(K), 5, R), all(K-R, [a-2, b-3, c-1])).
case(call_with_depth_limit(forever, 50, R), all(R, [depth_limit_exceeded])).
case(call_with_depth_limit(key(d), 5, _), false).
case((catch(call_with_depth_limit(throw(out), 2, _), out, true), nat(s(s(s(s(0)))))), true).
case(call_with_depth_limit(true, -1, _), error(domain_error(not_less_than_zero, -1))).
case(call_with_inference_limit(key(K), 10000, R), all(K-R, [a-true, b-true, c-(!)])).
case(call_with_inference_limit(forever, 10000, R), all(R, [inference_limit_exceeded])).
case(call_with_inference_limit(fail, 10000, _), false).
case(call_with_inference_limit(throw(out), 10000, _), throws(out)).
case(call_with_inference_limit(call_with_inference_limit(forever, 100, A), 100000, B),
     all(A-B, [inference_limit_exceeded-(!)])).
case((call_with_inference_limit(true, 100, _), numlist(1, 1000, _)), true).

case((trie_new(T), trie_insert(T, f(_, _), 1), \+ trie_lookup(T, f(X, X), _), trie_lookup(T, f(_, _), V)), all(V, [1])).
case((trie_new(T), trie_insert(T, a), trie_insert(T, a)), false).
case((trie_new(T), trie_insert(T, a, 1), trie_insert(T, a, 2)), error(permission_error(modify, trie_key, a))).
case((trie_new(T), ( trie_update(T, a, 1), trie_update(T, a, 2), fail ; trie_gen(T, K, V) )), all(K-V, [a-2])).
case((trie_new(T), trie_insert(T, a, 1), trie_delete(T, a, V), \+ trie_gen(T, _, _)), all(V, [1])).
case((trie_new(T), trie_destroy(T), trie_lookup(T, a, _)), error(existence_error(trie, _))).
case(trie_lookup(a, a, _), error(type_error(trie, a))).

case(thread_self(Thread), all(Thread, [main])).
case((mutex_create(M), mutex_lock(M), with_mutex(M, member(X, [1, 2])), mutex_unlock(M), mutex_destroy(M)), all(X, [1])).
case((mutex_create(M), mutex_unlock(M)), error(permission_error(unlock, mutex, _))).
case(mutex_unlock(no_such_mutex), error(existence_error(mutex, no_such_mutex))).
