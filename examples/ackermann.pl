% Ackermann's function, in successor notation.

%!  ackermann(+Level, +N, ?Value).
ackermann(0, N, s(N)).
ackermann(s(Level), 0, Value) :- ackermann(Level, s(0), Value).
ackermann(s(Level), s(N), Value) :-
    ackermann(s(Level), N, Inner),
    ackermann(Level, Inner, Value).
