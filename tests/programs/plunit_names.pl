% The program has its own uses for names that plunit and the suite's helpers have.
:- module(taken, [end_tests/1, test_report/1, test/2, close_to/2, reset_state/0]).
:- dynamic fresh/0.

end_tests(done).
test_report(short).
test(a, 1.5).

%!  close_to(+X:integer, -Y) is det.
close_to(X, Y) :- Y is X + 0.5.

reset_state :- assertz(fresh).

%expect plunit:end_tests(
%expect taken:reset_state
