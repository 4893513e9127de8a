% Multiplication by repeated addition, in successor notation.

%!  mult(+Times, +N, ?Product).
mult(0, _, 0).
mult(s(Times), N, Product) :-
    mult(Times, N, Partial),
    total(Partial, N, Product).

total(0, N, N).
total(s(M), N, s(Total)) :- total(M, N, Total).
