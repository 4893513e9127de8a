:- module('$expansion',
          [expand_term/2, expand_goal/2, dcg_translate_rule/2, '$expand_source'/2]).
:- use_module(library(lists)).

dcg_translate_rule(Rule, Clause) :-
    Rule = (_ --> _),
    '$translate_rule'(Rule, Rule-Clause).

expand_term(Term, Expanded) :-
    '$expand_to_list'(Term, Terms),
    (   nonvar(Term), Term = (_ --> _), Terms = [Clause], \+ current_prolog_flag(xref, true)
    ->  non_terminal_of(Clause, Indicator),
        Expanded = [(:- non_terminal(Indicator)), Clause]
    ;   Terms = [Only]
    ->  Expanded = Only
    ;   Expanded = Terms
    ).

non_terminal_of(Clause, Module:Name/Arity) :-
    ( Clause = (Head :- _) -> true ; Head = Clause ),
    '$source_module'(Source),
    strip_module(Source:Head, Module, Plain),
    functor(Plain, Name, Arity).

% The hooks can ask prolog_load_context/2 for the names of the term's variables.
'$expand_source'(Term-Names, Terms) :-
    b_setval('$variable_names', names(Names)),
    '$expand_to_list'(Term, Terms).

% Each module, from the one being loaded up to system, expands what the one before has made.
'$expand_to_list'(Term, Terms) :-
    '$source_module'(Module),
    '$lineage'(Module, Modules),
    rewrite_in_turn(Modules, [Term], Rewritten),
    finish_all(Rewritten, Modules, Terms).

rewrite_in_turn([], Terms, Terms).
rewrite_in_turn([Module|Modules], Terms, Rewritten) :-
    rewrite_all(Terms, Module, Next),
    rewrite_in_turn(Modules, Next, Rewritten).

rewrite_all([], _, []).
rewrite_all([Term|Terms], Module, Rewritten) :-
    ( nonvar(Term), hook(Module, term_expansion, Term, Result) -> true ; Result = Term ),
    ( is_list(Result) -> append(Result, Rest, Rewritten) ; Rewritten = [Result|Rest] ),
    rewrite_all(Terms, Module, Rest).

hook(Module, Name, Before, After) :-
    (   Goal =.. [Name, Before, _, After, _]
    ;   Goal =.. [Name, Before, After]
    ),
    functor(Goal, _, Arity),
    '$is_defined'(Module, Name/Arity),
    '$properties'(Module, Goal, Properties),
    memberchk(implementation_module(Module), Properties),
    call(Module:Goal).

finish_all([], _, []).
finish_all([Term|Terms], Modules, [Finished|Rest]) :-
    (   nonvar(Term), Term = (_ --> _)
    ->  dcg_translate_rule(Term, Clause)
    ;   Clause = Term
    ),
    expand_clause(Clause, Modules, Finished),
    finish_all(Terms, Modules, Rest).

expand_clause((Head :- Body), Modules, Clause) =>
    Clause = (Head :- Expanded),
    expand(Body, Modules, [], Expanded).
expand_clause((Head, Guard => Body), Modules, Clause) =>
    Clause = (Head, Test => Expanded),
    expand(Guard, Modules, [], Test),
    expand(Body, Modules, [], Expanded).
expand_clause((Head => Body), Modules, Clause) =>
    Clause = (Head => Expanded),
    expand(Body, Modules, [], Expanded).
expand_clause((:- Body), Modules, Clause) =>
    Clause = (:- Expanded),
    expand(Body, Modules, [], Expanded).
expand_clause(Fact, _, Clause) =>
    Clause = Fact.

expand_goal(Goal, Expanded) :-
    '$source_module'(Module),
    '$lineage'(Module, Modules),
    expand(Goal, Modules, [], Expanded).

% Done holds the goals that this one was made from. None of them is expanded again.
expand(Goal, Modules, Done, Expanded) :-
    (   \+ callable(Goal)
    ->  Expanded = Goal
    ;   \+ ( member(Earlier, Done), Earlier =@= Goal ),
        member(Module, Modules),
        hook(Module, goal_expansion, Goal, Next),
        Next \== Goal
    ->  expand(Next, Modules, [Goal|Done], Expanded)
    ;   Goal = Module:Inner, atom(Module)
    ->  '$lineage'(Module, Lineage),
        expand(Inner, Lineage, Done, Next),
        Expanded = Module:Next
    ;   Goal = (Either ; Or), \+ is_conditional(Either)
    ->  expand(Either, Modules, Done, First),
        expand(Or, Modules, Done, Second),
        ( is_conditional(First) -> Expanded = (First, true ; Second) ; Expanded = (First ; Second) )
    ;   Modules = [Module|_],
        meta_specifiers(Module, Goal, Specifiers)
    ->  Goal =.. [Name|Arguments],
        expand_arguments(Specifiers, Arguments, Modules, Done, Results),
        Expanded =.. [Name|Results]
    ;   Expanded = Goal
    ).

% On the left of a disjunction, these make it an if-then-else.
is_conditional(Goal) :- ( subsumes_term((_ -> _), Goal) ; subsumes_term((_ *-> _), Goal) ), !.

% Asking about a predicate that is not visible yet would autoload it.
meta_specifiers(Module, Goal, Specifiers) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    '$is_defined'(Module, Name/Arity),
    '$properties'(Module, Goal, Properties),
    memberchk(meta_predicate(Head), Properties),
    Head =.. [_|Specifiers].

expand_arguments([], [], _, _, []).
expand_arguments([Specifier|Specifiers], [Argument|Arguments], Modules, Done, [Result|Results]) :-
    (   ( Specifier == 0 ; Specifier == (^) )
    ->  expand(Argument, Modules, Done, Result)
    ;   Result = Argument
    ),
    expand_arguments(Specifiers, Arguments, Modules, Done, Results).
