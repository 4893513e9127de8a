%expect setup(abolish_all_tables)
%expect set(To == [a, b, c, d])
%expect Fibonacci ==
%reject Found ==
%reject Any ==
%reject blocked

:- table reaches/2, fibonacci/2, cost(_, _, min).

edge(a, b, 5).
edge(a, c, 1).
edge(c, b, 1).
edge(b, a, 1).
edge(b, d, 2).

%!  reaches(+From:atom, -To) is nondet.
reaches(From, To) :- reaches(From, Via), edge(Via, To, _).
reaches(From, To) :- edge(From, To, _).

%!  cost(+From:atom, +Goal:atom, -Cost) is semidet.
cost(From, To, Cost) :- edge(From, To, Cost).
cost(From, To, Cost) :- edge(From, Via, First), cost(Via, To, Rest), Cost is First+Rest.

%!  fibonacci(+N:integer, -Fibonacci) is semidet.
fibonacci(0, 0).
fibonacci(1, 1).
fibonacci(N, F) :- N > 1, A is N-1, B is N-2, fibonacci(A, FA), fibonacci(B, FB), F is FA+FB.

%!  in_table_order(-Found) is det.
in_table_order(Found) :- findall(To, reaches(a, To), Found).

%!  any_reachable(-Any) is det.
any_reachable(Any) :- once(reaches(a, Any)).
