age(ann, 7).
age(bob, 5).
age(cat, 7).

open_box(1, f(_)).
open_box(2, f(_)).

greeting --> [hello], ( [world] | [there] ).

case(length([a, b], N), all(N, [2])).
case(length([a|T], 3), all(T, [[_, _]])).
case((length(L, N), ( N >= 2, ! ; true )), all(L, [[], [_], [_, _]])).
case(length([a|_], 0), false).
case(length([a|b], _), error(type_error(list, [a|b]))).
case(length(_, a), error(type_error(integer, a))).
case(memberchk(f(X), [g(1), f(2), f(3)]), all(X, [2])).
case(memberchk(a, L), all(L, [[a|_]])).
case(memberchk(a, [b|c]), error(type_error(list, c))).

case(sort([b, 1, f(x), a, 1.0, "s", b], L), all(L, [[1.0, 1, "s", a, b, f(x)]])).
case(msort([b, a, b], L), all(L, [[a, b, b]])).
case(keysort([b-1, a-2, b-0], L), all(L, [[a-2, b-1, b-0]])).
case(keysort([a], _), error(type_error(pair, a))).
case(sort(1, @>=, [f(1, a), f(2, b), f(1, c)], L), all(L, [[f(2, b), f(1, a), f(1, c)]])).
case(sort(1, @>, [f(1, a), f(2, b), f(1, c)], L), all(L, [[f(2, b), f(1, a)]])).
case(sort([1, 1], @<, [f(g(b)), f(g(a))], L), all(L, [[f(g(a)), f(g(b))]])).
case(sort(2, @<, [f(a)], _), error(existence_error(argument, 2, f(a)))).
case(sort([a|_], _), error(instantiation_error)).

case(bagof(N, age(N, A), L), all(A-L, [5-[bob], 7-[ann, cat]])).
case(bagof(N, A^age(N, A), L), all(L, [[ann, bob, cat]])).
case(setof(A, N^age(N, A), L), all(L, [[5, 7]])).
case(setof(A-Ns, setof(N, age(N, A), Ns), L), all(L, [[5-[bob], 7-[ann, cat]]])).
case(bagof(N, age(N, 9), _), false).
case(bagof(X, open_box(X, Y), L), all(Y-L, [f(_)-[1, 2]])).
case(bagof(_, _^_, _), error(instantiation_error)).
case(findnsols(2, X, between(1, 5, X), L), all(L, [[1, 2], [3, 4], [5]])).
case(findnsols(2, X, between(1, 4, X), L), all(L, [[1, 2], [3, 4]])).
case(findnsols(2, _, fail, L), all(L, [[]])).
case(apply(age(N), [5]), all(N, [bob])).

case(phrase(greeting, L), all(L, [[hello, world], [hello, there]])).
case(phrase(([a], "b", {X = 1}), L, R), all(X-L-R, [1-[a, 0'b|T]-T])).
case(phrase((( [a] ; [b] ), !), L), all(L, [[a]])).
case(phrase(_, []), error(instantiation_error)).
case(phrase(([a], 1), _), error(type_error(callable, 1))).
case(phrase([a], a), error(type_error(list, a))).
case(call_dcg([], a, X), all(X, [a])).
