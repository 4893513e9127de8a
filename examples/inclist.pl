% Adds the same amount, in successor notation, to each element of a list.

%!  incList(+Numbers, +Amount, ?Raised).
incList([], _, []).
incList([N|Numbers], Amount, [Sum|Raised]) :-
    numeral(Amount),
    total(Amount, N, Sum),
    incList(Numbers, Amount, Raised).

numeral(0).
numeral(s(N)) :- numeral(N).

total(0, N, N).
total(s(M), N, s(Total)) :- total(M, N, Total).
