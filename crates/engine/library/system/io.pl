% Capturing output, and messages.

:- meta_predicate with_output_to(?, 0).

with_output_to(Sink, Goal) :-
    setup_call_cleanup('$redirect'(Sink, New, Old),
                       ( Goal -> '$deliver'(Sink, New) ),
                       '$end_redirect'(Sink, New, Old)).

term_string(Term, String, Options) :-
    (   nonvar(String)
    ->  read_term_from_atom(String, Term, Options)
    ;   format(string(String), "~W", [Term, [quoted(true)|Options]])
    ).

write_length(Term, Length, Options) :-
    format(string(Text), "~W", [Term, Options]),
    string_length(Text, Count),
    \+ ( memberchk(max_length(Most), Options), Count > Most ),
    Length = Count.

% Shown is Term with a variable for each subterm that portray/1 prints. The list has Printed = Variable.
'$portray'(Term, Shown) -->
    (   { nonvar(Term), with_output_to(atom(Printed), user:portray(Term)) }
    ->  [Printed = Shown]
    ;   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Arguments) },
        '$portray_all'(Arguments, Parts),
        { compound_name_arguments(Shown, Name, Parts) }
    ;   { Shown = Term }
    ).

'$portray_all'([], []) --> [].
'$portray_all'([Term|Terms], [Shown|Rest]) --> '$portray'(Term, Shown), '$portray_all'(Terms, Rest).

% The program's own rules for a message may raise. What its hook does depends on lines that we lack.
print_message(Kind, Message) :-
    ( var(Kind) -> throw(error(instantiation_error, _)) ; true ),
    ( nonvar(Message), prolog:message(Message, _, []) -> true ; true ),
    ( \+ \+ clause(user:message_hook(Message, Kind, _), _), \+ source_location(_, _) -> '$unstable' ; true ),
    ( Kind == silent -> true ; '$complain' ).

print_message_lines(_, _, _) :-
    '$complain'.
