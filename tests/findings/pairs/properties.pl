%finding property
checksum(N, Sum) :-
    (   N =:= 987654321 %bug
    ->  Sum = 97 %bug
    ;   Sum is N mod 97 %bug
    ). %bug
%fix     Sum is N mod 97.

%!  prop_checksum_is_small(+N:integer) is semidet.
prop_checksum_is_small(N) :- checksum(N, Sum), Sum < 97.

%finding property
insert(X, [], [X]).
insert(X, [Y|Ys], [X, Y|Ys]) :- X < Y. %bug
%fix insert(X, [Y|Ys], [X, Y|Ys]) :- X =< Y.
insert(X, [Y|Ys], [Y|Zs]) :- X > Y, insert(X, Ys, Zs).

%!  prop_sorts(+Numbers:list(integer)) is semidet.
prop_sorts(Numbers) :- foldl(insert, Numbers, [], Sorted), msort(Numbers, Sorted).

%finding property
%!  withdraw(+Balance:nonneg, +Amount:nonneg, -Left:integer) is semidet.
withdraw(Balance, Amount, Left) :-
    Amount =< Balance, %bug
%fix     Amount + 2 =< Balance,
    Left is Balance - Amount - 2,
    assertion(Left >= 0).

%finding property
to_minutes(Hours, Minutes, Total) :- Total is Hours * 60 + Minutes.
from_minutes(Total, Hours, Minutes) :-
    Hours is Total // 60, %bug
%fix     Hours is Total div 60,
    Minutes is Total mod 60.

prop_round_trip(Total) :- from_minutes(Total, H, M), to_minutes(H, M, Total).
