% Answers each goal with answer(Goal), failure or error(Ball), or with none if it is no plain function.

work :-
    repeat,
    receive(Goal),
    (   Goal == end_of_file
    ->  !
    ;   ( catch(reply(Goal, Reply), _, fail) -> true ; Reply = none ),
        say("~k", [Reply]),
        fail
    ).

% Asking twice shows up a random result, or state that the first call has left.
reply(Goal, Reply) :-
    predicate_property(user:Goal, defined),
    copy_term(Goal, Copy),
    with_output_to(string(""), ( outcome(Goal, Reply), outcome(Copy, Again) )),
    Reply =@= Again,
    acyclic_term(Reply),
    term_attvars(Reply, []),
    \+ ( sub_term(Part, Reply), blob(Part, Type), \+ memberchk(Type, [text, ucs_text, reserved_symbol]) ).

outcome(Goal, Reply) :-
    (   catch(call_cleanup(user:Goal, Ended = true), Ball, true),
        ( Ended == true -> Single = true ; Single = false )
    ->  ( var(Ball) -> Single == true, Reply = answer(Goal) ; plain_error(Ball, Reply) )
    ;   Reply = failure
    ).

plain_error(error(Formal, _), error(Formal)) :-
    Formal \= resource_error(_).
