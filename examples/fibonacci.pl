% The Fibonacci numbers by double recursion, in successor notation.

%!  fib(+Index, ?Value).
fib(0, 0).
fib(s(0), s(0)).
fib(s(s(Index)), Value) :-
    fib(Index, Older),
    fib(s(Index), Newer),
    total(Newer, Older, Value).

total(0, N, N).
total(s(M), N, s(Total)) :- total(M, N, Total).
