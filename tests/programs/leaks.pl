% No goal takes a flag away again, and the tests that come after must still hold.
switch_on :- create_prolog_flag(leaks_switch, yes, []).
is_on :- current_prolog_flag(leaks_switch, yes).

%!  optimising(-Before) is det.
optimising(Before) :- current_prolog_flag(gc, Before), set_prolog_flag(gc, false).

declare :- op(700, xfx, likes).
is_declared :- current_op(_, _, likes).

%expect switch_on
%expect set_prolog_flag(gc, true)
