:- use_module(library(debug)).

:- begin_tests(debug).

test(assertion_1, R =@= _) :- assertion(R = 1).
test(debug_1) :- debug(off, "~w", [a]).
test(debugging_1, fail) :- debugging(off).
test(debugging_2, fail) :- debugging(off, true).

:- end_tests(debug).
