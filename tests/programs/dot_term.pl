% Written in a clause, this answer reads as a call on a dict.
dotted(X) :- X =.. ['.', a, b].
%!  made(-Term) is det.
made(Term) :- Term =.. ['.', a, b].
thrown :- made(Term), throw(bad(Term)).

%!  numbered(-Term) is det.
numbered('$VAR'(1)).

closed :- open_string("", Stream), close(Stream), throw(shut(stream, Stream)).

%expect made(_)
%expect throws(bad(_))
%expect '$VAR'(1)
%reject <stream>
