%finding error
%!  share(+Total:nonneg, +People:nonneg, -Each:integer) is semidet.
share(Total, People, Each) :-
    Guests is People - 7,
    Guests >= 0, %bug
%fix     Guests > 0,
    Each is Total // Guests.

%finding error
slope(X1, Y1, X2, Y2, Slope) :-
%fix     X1 =\= X2,
    Slope is (Y2 - Y1) / (X2 - X1).

%finding error
greeting(Hour, Text) :-
    (   Hour < 12
    ->  morning(Text)
    ;   evenning(Text) %bug
%fix     ;   evening(Text)
    ).
morning(hello).
evening(goodnight).

%finding error
%!  total(+Prices:list(integer), -Total:integer) is det.
total([], 0).
total([Price|Prices], Total) :-
    Total is Price + Rest, %bug
    total(Prices, Rest). %bug
%fix     total(Prices, Rest),
%fix     Total is Price + Rest.

%finding error
%!  root(+N:integer, -Root:float) is semidet.
root(N, Root) :-
    N > -2, %bug
%fix     N >= 0,
    Root is sqrt(N).

%finding error
area(Radius, Area) :-
    Area is pie * Radius * Radius. %bug
%fix     Area is pi * Radius * Radius.

%finding error
%!  padding(+Text:atom, -Spaces:list) is semidet.
padding(Text, Spaces) :-
    atom_length(Text, Length),
    Missing is 5 - Length,
%fix     Missing >= 0,
    format(codes(Spaces), "~*c", [Missing, 0'.]).

%finding error
%!  parity(+N:integer, -Parity:atom) is det.
parity(N, Parity), N mod 2 =:= 0 => Parity = even.
parity(N, Parity), N rem 2 =:= 1 => Parity = odd. %bug
%fix parity(_, Parity) => Parity = odd.
