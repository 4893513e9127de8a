% SEND + MORE = MONEY, with library(clpfd).

:- use_module(library(clpfd)).

main :-
    forall(between(1, 500, _),
           findall(Digits, puzzle(Digits), [[9, 5, 6, 7, 1, 0, 8, 2]])).

puzzle(Digits) :-
    Digits = [S, E, N, D, M, O, R, Y],
    Digits ins 0..9,
    all_different(Digits),
    S #\= 0,
    M #\= 0,
    1000*S + 100*E + 10*N + D + 1000*M + 100*O + 10*R + E
        #= 10000*M + 1000*O + 100*N + 10*E + Y,
    label(Digits).
