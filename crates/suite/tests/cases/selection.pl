%case both sides of a limit
%complete
%has fee(18,
%has fee(17,
%! fee(+Age:nonneg, -Euros) is det.
fee(Age, 12) :- Age >= 18, !.
fee(_, 5).

%case a constant that only the solver finds
%complete
%kills_all
%has code(4711,
code(N, open) :- N * 2 =:= 9422.

%case a caller does not repeat the tests of an entry that it calls
%complete
%at_most 8
:- module(colours, [warm/1, cosy/1]).
%! warm(+Colour:atom) is semidet.
warm(red).
warm(orange).
warm(yellow).
warm(brown).
%! cosy(+Colour:atom) is semidet.
cosy(Colour) :- warm(Colour).

%case a clause that no entry reaches is called directly
%has inner(
outer(X) :- 1 > 2, inner(X).
outer(b).
inner(a).
