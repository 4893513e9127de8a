% The towers of Hanoi, for a number of discs in successor notation. The moves are not reported.

%!  hanoi(+Discs).
hanoi(Discs) :- moves(Discs, a, c, b, _, []).

moves(0, _, _, _, Moves, Moves).
moves(s(Smaller), From, To, Spare, Moves, Rest) :-
    moves(Smaller, From, Spare, To, Moves, [From-To|Later]),
    moves(Smaller, Spare, To, From, Later, Rest).
