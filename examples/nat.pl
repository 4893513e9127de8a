% The natural numbers in successor notation: 0, s(0), s(s(0)) and so on.

%!  nat(+N).
nat(0).
nat(s(N)) :- nat(N).
