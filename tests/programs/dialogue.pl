%expect with_answers([
%expect Output == "Member? Free."
%reject blocked
entry :- write('Member? '), read(Answer), ( Answer == yes -> write('Free.') ; write('Five euros.') ).
