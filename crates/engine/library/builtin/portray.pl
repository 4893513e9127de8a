% The write option portray_goal.
:- module('$portray', ['$portray_with'/5, '$portray_blob'/3]).

% Shown is Term with a variable for each subterm that Goal prints. Texts has Printed = Variable.
'$portray_with'(Goal, Options, Term, Shown, Texts) :-
    portrayed(Goal-Options, Term, Shown, Texts, []).

% Writing any other blob makes the run unstable.
'$portray_blob'(Goal, Term, Options) :-
    \+ memberchk(Term, [user_input, user_output, user_error]),
    is_stream(Term),
    call(Goal, Term, Options).

portrayed(Goal-Options, Term, Shown, Texts, Rest) :-
    (   nonvar(Term),
        with_output_to(atom(Printed), call(Goal, Term, Options))
    ->  Texts = [Printed = Shown|Rest]
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl(portrayed(Goal-Options), Arguments, Parts, Texts, Rest),
        compound_name_arguments(Shown, Name, Parts)
    ;   Shown = Term,
        Texts = Rest
    ).
