% Tabling. The order of a table's answers is unspecified, so they are sorted.

sorted(Template, Goal, Sorted) :- findall(Template, Goal, Found), msort(Found, Sorted).

edge(a, b). edge(b, c). edge(c, a). edge(c, d).

:- table left/2, right/2, double/2.
left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), ( Y = Z ; right(Z, Y) ).
double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

:- table fib/2.
fib(0, 0).
fib(1, 1).
fib(N, F) :- N > 1, A is N-1, B is N-2, fib(A, FA), fib(B, FB), F is FA+FB.

:- table even/1, odd/1.
even(0).
even(N) :- step(odd, N).
odd(N) :- step(even, N).
step(Other, N) :- call(Other, M), ( M < 6 -> N is M+1 ; fail ).

:- table sum//1.
sum(S) --> sum(A), [-], [B], { S is A-B }.
sum(S) --> [S].

:- table row/2.
row(X, Y) :- beside(X, Z), ( Y = Z ; row(Z, Y) ).
beside(X, Y) :- X < 60, Y is X+1.
beside(X, Y) :- X > 1, Y is X-1.

:- table depth/1.
depth(0).
depth(N) :- N > 0, M is N-1, depth(M).

road(a, b, 5). road(a, c, 1). road(c, b, 1). road(b, a, 1). road(b, d, 2).

:- table distance(_, _, min), route(_, _, lattice(shorter/3)).
distance(X, Y, D) :- road(X, Y, D).
distance(X, Y, D) :- distance(X, Z, A), road(Z, Y, B), D is A+B.
route(X, Y, [X, Y]) :- edge(X, Y).
route(X, Y, [X|Route]) :- edge(X, Z), route(Z, Y, Route).
shorter(A, B, C) :- length(A, M), length(B, N), ( M =< N -> C = A ; C = B ).

score(k, 2). score(k, 5). score(k, 1).
:- table best(_, max), total(_, sum), earliest(_, first), latest(_, last), ordered(_, po((<)/2)),
         range(index, min, max).
best(K, V) :- score(K, V).
total(K, V) :- score(K, V).
earliest(K, V) :- score(K, V).
latest(K, V) :- score(K, V).
ordered(K, V) :- score(K, V).
range(K, V, V) :- score(K, V).

:- table noisy/1, early/0, open/2, thrower/1, unreachable/1, pruned/1.
noisy(X) :- write(run), member(X, [1, 1.0, "s", 1]).
early.
early :- throw(late).
open(X, X).
open(Y, Y).
open(_, _).
thrower(X) :- thrower(X).
thrower(_) :- throw(up).
unreachable(X) :- member(X, [a, d, e]), \+ left(a, X).
pruned(0).
pruned(N) :- pruned(M), M < 3, member(Step, [1, 10]), !, N is M+Step.

case(sorted(Y, left(a, Y), L), all(L, [[a, b, c, d]])).
case(sorted(X, right(X, d), L), all(L, [[a, b, c]])).
case((sorted(X-Y, double(X, Y), L), length(L, N)), all(N, [12])).
case(left(d, _), false).
case(left(a, a), all(t, [t])).
case((fib(1000, F), R is F mod 1000000), all(R, [228875])).
case(sorted(N, odd(N), L), all(L, [[1, 3, 5]])).
case(phrase(sum(S), [9, -, 3, -, 2]), all(S, [4])).
case(aggregate_all(count, row(1, _), N), all(N, [60])).
case(depth(20000), true).
case(sorted(Y-D, distance(a, Y, D), L), all(L, [[a-3, b-2, c-1, d-4]])).
case(distance(a, b, 2), error(uninstantiation_error(2))).
case(route(a, d, R), all(R, [[a, b, c, d]])).
case(best(k, V), all(V, [5])).
case(total(k, V), all(V, [8])).
case(earliest(k, V), all(V, [2])).
case(latest(k, V), all(V, [1])).
case(ordered(k, V), all(V, [1])).
case(range(K, A, B), all(K-A-B, [k-1-5])).
case((noisy(_), noisy(_), abolish_all_tables, noisy(_)), prints("runrun")).
case(aggregate_all(count, noisy(_), N), all(N, [3])).
case(early, true).
case(aggregate_all(count, open(_, _), N), all(N, [2])).
case((catch(thrower(_), up, true), thrower(_)), throws(up)).
case(unreachable(X), all(X, [e])).
case(sorted(N, pruned(N), L), all(L, [[0, 1, 2, 3]])).
case((freeze(X, true), left(X, _)), error(type_error(free_of_attvar, _))).
case((X = f(X), left(X, _)), error(type_error(acyclic_term, _))).
case(clause(fib(0, F), true), all(F, [0])).
