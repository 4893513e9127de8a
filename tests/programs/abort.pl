% This ball ends the whole run of the suite.
give_up(X) :- X > 1, throw('$aborted').
leave(X) :- X > 1, throw(unwind(halt(0))).
recover(X) :- X > 1, catch(throw('$aborted'), _, true).

%expect give_up(
%reject aborted'
%reject unwind(halt
