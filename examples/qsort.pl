% Quicksort of numbers in successor notation. The result is the difference list Sorted-Tail.

%!  qsort(+Numbers, ?Sorted, ?Tail).
qsort([], Tail, Tail).
qsort([Pivot|Numbers], Sorted, Tail) :-
    around(Numbers, Pivot, Low, High),
    qsort(Low, Sorted, [Pivot|SortedHigh]),
    qsort(High, SortedHigh, Tail).

around([], _, [], []).
around([N|Numbers], Pivot, [N|Low], High) :-
    at_most(N, Pivot),
    around(Numbers, Pivot, Low, High).
around([N|Numbers], Pivot, Low, [N|High]) :-
    above(N, Pivot),
    around(Numbers, Pivot, Low, High).

at_most(0, _).
at_most(s(M), s(N)) :- at_most(M, N).

above(s(_), 0).
above(s(M), s(N)) :- above(M, N).
