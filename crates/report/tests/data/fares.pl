%! fare(+Age:nonneg, -Euros) is det.
fare(Age, 0) :- Age < 6, !.
fare(Age, 2) :- Age < 18, !.
fare(_, 4).

%! each(-Euros) is det.
each(Euros) :- Euros is 12 // 0.

:- begin_tests(fares).
test(child, true(Euros == 2)) :- fare(10, Euros).
test('an <adult>', true(Euros == 5)) :- fare(30, Euros).
test(later, blocked(soon)) :- fare(3, _).
:- end_tests(fares).
