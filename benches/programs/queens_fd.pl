% Twenty queens, with library(clpfd) and first-fail labeling.

:- use_module(library(clpfd)).

main :-
    forall(between(1, 5, _),
           ( once(queens(20, Rows)), is_placement(Rows) )).

queens(N, Rows) :-
    length(Rows, N),
    Rows ins 1..N,
    peaceful(Rows),
    labeling([ff], Rows).

peaceful([]).
peaceful([Row|Rows]) :-
    foldl(out_of_reach(Row), Rows, 1, _),
    peaceful(Rows).

out_of_reach(Row, Other, Distance, Next) :-
    Row #\= Other,
    abs(Row-Other) #\= Distance,
    Next is Distance+1.

is_placement(Rows) :-
    msort(Rows, Sorted),
    numlist(1, 20, Sorted),
    \+ ( nth1(I, Rows, A), nth1(J, Rows, B), I < J, abs(A-B) =:= J-I ).
