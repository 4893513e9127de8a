% The program has a unit of that name already.
one(1).

:- begin_tests('one/1').
test(holds) :- one(1).
:- end_tests('one/1').

%expect begin_tests('one/1 (2)')
