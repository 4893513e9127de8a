% What a directive has drawn is another number on each run.
:- dynamic secret/1.
:- random_between(1, 3, Number), assertz(secret(Number)).

%!  guess(+Number:between(1,3)) is semidet.
guess(Number) :- secret(Number).

%!  twice(+Number:integer, -Twice) is det.
twice(Number, Twice) :- Twice is 2 * Number.

%expect twice(
%reject     guess(
