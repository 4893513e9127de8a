%expect roll(_).
%expect ignore(lucky).

%!  roll(-Pips) is det.
roll(Pips) :- random_between(1, 6, Pips).

%!  lucky is semidet.
lucky :- roll(6).
