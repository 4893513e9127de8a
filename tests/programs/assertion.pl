% Under plunit a failed assertion fails the test, whatever the test expects.
%expect half(
%reject assertion_error

%!  half(+N:integer, -Half) is det.
half(N, Half) :-
    assertion(N mod 2 =:= 0),
    Half is N // 2.
