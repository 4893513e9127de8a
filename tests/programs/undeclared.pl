% The first call makes note/1 exist, and the clean-up has to undo that too.
%expect abolish(user:note/1)
%reject existence_error(procedure, note/1)

%!  recall(-Note).
recall(Note) :- note(Note).

%!  remember(+Note:atom).
remember(Note) :- assertz(note(Note)).
