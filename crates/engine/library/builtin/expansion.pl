:- module('$expansion',
          [ expand_term/2, expand_term/4, expand_goal/2, expand_goal/4, dcg_translate_rule/2,
            dcg_translate_rule/4, dcg_translate_body/4, compile_aux_clauses/1, var_property/2,
            '$expand_source'/2, '$expand_closure'/3, '$not_expanded'/1, '$expand_phrase'/2
          ]).
:- use_module(library(lists)).

% The engine keeps no positions, and a hook must allow for that.
dcg_translate_rule(Rule, _, Clause, _) :- dcg_translate_rule(Rule, Clause).
expand_term(Term, _, Expanded, _) :- expand_term(Term, Expanded).
expand_goal(Goal, _, Expanded, _) :- expand_goal(Goal, Expanded).

dcg_translate_rule(Rule, Clause) :-
    ( var(Rule) -> Rule = (_ --> _) ; is_grammar_rule(Rule) ),
    '$translate_as_written'(Rule, Rule-Clause).

dcg_translate_body(Body, _, Goal, _) :-
    dcg_translate_rule((body --> Body), (_ :- Goal)).

is_grammar_rule((_ --> _)) => true.
is_grammar_rule(==>(_, _)) => '$version'(Version), Version >= 90315.
is_grammar_rule(_) => fail.

expand_term(Term, Expanded) :-
    (   var(Term)
    ->  Expanded = Term
    ;   ( nb_current('$term', Outer) -> true ; Outer = [] ),
        b_setval('$term', Term),
        rewrite(Term, Rewritten),
        each_term(finish_fully, Rewritten, Finished),
        b_setval('$term', Outer),
        Expanded = Finished
    ).

finish_fully(Term, Finished) :-
    (   is_grammar_rule(Term)
    ->  dcg_translate_rule(Term, Translated),
        finish_fully(Translated, Clause),
        with_declaration(Clause, Finished)
    ;   expand_clause(Term, Clause),
        (   acyclic_term(Clause)
        ->  '$clause_functions'(Clause, Clause-Finished)
        ;   Finished = Clause
        )
    ).

with_declaration(Clause, Terms) :-
    (   current_prolog_flag(xref, true)
    ->  Terms = Clause
    ;   ( Clause = (Head :- _) -> true ; Clause = (Head, _ => _) -> true ; Clause = (Head => _) ),
        '$source_module'(Source),
        strip_module(Source:Head, Module, Plain),
        functor(Plain, Name, Arity),
        Terms = [(:- non_terminal(Module:Name/Arity)), Clause]
    ).

% For the loader, which expands functional notation itself. The hooks can ask for the term and for
% the names of its variables.
'$expand_source'(Term-Names, Terms) :-
    b_setval('$variable_names', Names),
    b_setval('$term', Term),
    rewrite(Term, Rewritten),
    each_term(finish, [Rewritten], Terms).

finish(Term, Finished) :-
    ( is_grammar_rule(Term) -> '$translate_rule'(Term, Term-Clause) ; Clause = Term ),
    expand_clause(Clause, Finished).

% Each module, from the one being loaded up to system, expands what the one before has made.
rewrite(Term, Rewritten) :-
    '$source_module'(Module),
    '$expansion_hooks'(Module, term_expansion, Hooks),
    rewrite(Hooks, Term, Rewritten).

rewrite([], Term, Term).
rewrite([Module/Arity|Hooks], Term, Rewritten) :-
    hook_goal(Arity, term_expansion, Term, Next, Goal),
    (   call(Module:Goal)
    ->  ( Hooks = [Module/_|Above] -> true ; Above = Hooks ),
        each_term(rewrite(Above), Next, Rewritten)
    ;   rewrite(Hooks, Term, Rewritten)
    ).

hook_goal(2, Name, Before, After, Goal) :- Goal =.. [Name, Before, After].
hook_goal(4, Name, Before, After, Goal) :- Goal =.. [Name, Before, _, After, _].

% An expansion gives one term or a list, and a term may say where it comes from.
each_term(Step, Terms, Results) :-
    (   ( var(Terms) ; Terms == [] )
    ->  Results = Terms
    ;   Terms = [_|_]
    ->  ( is_list(Terms) -> true ; throw(error(type_error(list, Terms), _)) ),
        each_in_list(Terms, Step, Results)
    ;   subsumes_term('$source_location'(_, _):_, Terms)
    ->  Terms = _:Term,
        each_term(Step, Term, Results)
    ;   call(Step, Terms, Results)
    ).

each_in_list([], _, []).
each_in_list([Term|Terms], Step, Results) :-
    each_term(Step, Term, Result),
    ( is_list(Result) -> append(Result, Rest, Results) ; Results = [Result|Rest] ),
    each_in_list(Terms, Step, Rest).

expand_clause((Head :- Body), Clause) =>
    Clause = (Head :- Expanded),
    expand_body(Head, Body, Expanded).
expand_clause((Head, Guard => Body), Clause) =>
    Clause = (Head, Test => Expanded),
    expand_body(Head, Guard, Test),
    expand_body(Head-Guard, Body, Expanded).
expand_clause((Head => Body), Clause) =>
    Clause = (Head => Expanded),
    expand_body(Head, Body, Expanded).
expand_clause((:- Body), Clause) =>
    Clause = (:- Expanded),
    expand_body([], Body, Expanded).
expand_clause(Fact, Clause) =>
    Clause = Fact.

expand_body(Before, Body, Expanded) :-
    seen(Outer),
    b_setval('$seen', [Before|Outer]),
    '$source_module'(Module),
    scope(Module, Scope),
    ( Scope = _-[] -> Expanded = Body ; expand(Body, Scope, [], Expanded) ),
    b_setval('$seen', Outer).

expand_goal(Goal, Expanded) :-
    expand_body([], Goal, Next),
    ( acyclic_term(Next) -> '$goal_functions'(Next, Next-Final) ; Final = Next ),
    Expanded = Final.

scope(Module, Module-Hooks) :- '$expansion_hooks'(Module, goal_expansion, Hooks).

% What comes before the goal that is being expanded. A variable that is not in it is fresh.
seen(Terms) :- ( nb_current('$seen', Found) -> Terms = Found ; Terms = [] ).

see(Term) :- seen(Terms), b_setval('$seen', [Term|Terms]).

% Done holds the goals that this one was made from. None of them is expanded again.
expand(Goal, Scope, Done, Expanded) :-
    (   var(Goal)
    ->  Expanded = Goal
    ;   Goal = Module:Inner, atom(Module)
    ->  scope(Module, Other),
        setup_call_cleanup('$swap_source_module'(Source, Module),
                           once(expand(Inner, Other, Done, Next)),
                           '$swap_source_module'(_, Source)),
        Expanded = Module:Next
    ;   \+ ( member(Earlier, Done), Earlier == Goal ),
        Scope = _-Hooks,
        member(Module/Arity, Hooks),
        hook_goal(Arity, goal_expansion, Goal, Next, Hook),
        '$try_hook'(Module:Hook, Outcome),
        Next \== Goal
    ->  (   Outcome = stopped(Name)
        ->  Expanded = '$not_expanded'(Name)
        ;   expand(Next, Scope, [Goal|Done], Expanded)
        )
    ;   expand_parts(Goal, Scope, Done, Expanded)
    ).

% Stands for a goal whose expansion was stopped, so that the rest of its clause can still run.
'$not_expanded'(Name) :- '$lack'(Name).

expand_parts((Either ; Or), Scope, Done, Expanded) =>
    seen(Before),
    expand(Either, Scope, Done, First),
    b_setval('$seen', Before),
    expand(Or, Scope, Done, Second),
    see(First),
    as_branch(Either, First, Branch),
    Expanded = (Branch ; Second).
expand_parts(\+ Goal, Scope, Done, Expanded) =>
    seen(Before),
    expand(Goal, Scope, Done, Inner),
    b_setval('$seen', Before),
    Expanded = (\+ Inner).
expand_parts(Goal, Scope, Done, Expanded), is_control(Goal) =>
    Goal =.. [Name|Parts],
    expand_all(Parts, Scope, Done, Results),
    Expanded =.. [Name|Results].
expand_parts(Goal, Scope, Done, Expanded) =>
    see(Goal),
    Scope = Module-_,
    (   '$meta_specifiers'(Module, Goal, Specifiers)
    ->  Goal =.. [Name|Arguments],
        expand_arguments(Specifiers, Arguments, Scope, Done, Results),
        Expanded =.. [Name|Results]
    ;   Expanded = Goal
    ).

is_control((_, _)).
is_control((_ -> _)).
is_control((_ *-> _)).
is_control(call(_)).
is_control($(_)).

expand_all([], _, _, []).
expand_all([Goal|Goals], Scope, Done, [Result|Results]) :-
    expand(Goal, Scope, Done, Result),
    expand_all(Goals, Scope, Done, Results).

% An expansion must not turn a disjunction into an if-then-else, nor the other way round.
as_branch(Old, New, Branch) :-
    (   subsumes_term((_ -> _), Old)
    ->  ( New \= (_ -> _) -> Branch = (New -> true) ; Branch = New )
    ;   subsumes_term((_ -> _), New)
    ->  Branch = (New, true)
    ;   Branch = New
    ).

expand_arguments([], [], _, _, []).
expand_arguments([Specifier|Specifiers], [Argument|Arguments], Scope, Done, [Result|Results]) :-
    (   Specifier == 0
    ->  expand(Argument, Scope, Done, Result)
    ;   Specifier == (^)
    ->  expand_quantified(Argument, Scope, Done, Result)
    ;   integer(Specifier), callable(Argument), \+ has_function(Argument)
    ->  expand_closure(Argument, Specifier, Scope, Done, Result)
    ;   Result = Argument
    ),
    expand_arguments(Specifiers, Arguments, Scope, Done, Results).

has_function(Term) :- '$clause_functions'(f(Term), _-(_ :- _)).

% The variables that an expansion brings in must not count as free.
expand_quantified(Goal, Scope, Done, Expanded) :-
    (   nonvar(Goal), ( Goal = Left^Inner, Expanded = Left^Next ; Goal = Left:Inner, Expanded = Left:Next )
    ->  expand_quantified(Inner, Scope, Done, Next)
    ;   expand(Goal, Scope, Done, Next),
        term_variables(Goal, Old),
        term_variables(Old-Next, All),
        append(Old, New, All),
        ( New == [] -> Expanded = Next ; Bound =.. [v|New], Expanded = Bound^Next )
    ).

'$expand_closure'(Closure, Count, Expanded) :-
    '$source_module'(Module),
    scope(Module, Scope),
    expand_closure(Closure, Count, Scope, [], Expanded).

% A closure is expanded as the goal that it makes. If the result does not end in the same arguments,
% it becomes a predicate of its own.
expand_closure(Closure, Count, Scope, Done, Expanded) :-
    length(Extra, Count),
    (   extended(Closure, Extra, Goal),
        see(Extra),
        expand(Goal, Scope, Done, Next),
        Next \== Goal
    ->  (   shortened(Next, Extra, Shorter)
        ->  Expanded = Shorter
        ;   wrapper(Closure, Extra, Next, Expanded)
        )
    ;   Expanded = Closure
    ).

extended(Closure, Extra, Goal) :-
    callable(Closure),
    (   Closure = Module:Inner
    ->  Goal = Module:Longer,
        extended(Inner, Extra, Longer)
    ;   ( atom(Closure) -> Name = Closure, Own = [] ; compound_name_arguments(Closure, Name, Own) ),
        append(Own, Extra, Arguments),
        Goal =.. [Name|Arguments]
    ).

shortened(Goal, Extra, Closure) :-
    compound(Goal),
    (   Goal = Module:Inner
    ->  Closure = Module:Shorter,
        shortened(Inner, Extra, Shorter)
    ;   compound_name_arguments(Goal, Name, Arguments),
        append(Own, Last, Arguments),
        Last == Extra,
        term_variables(Own, Kept),
        \+ ( member(Variable, Extra), member(Other, Kept), Other == Variable )
    ->  Closure =.. [Name|Own]
    ).

wrapper(Closure, Extra, Body, Wrapper) :-
    term_variables(Closure, Shared),
    append(Shared, Extra, Parameters),
    copy_term_nat(Parameters-Body, Key),
    numbervars(Key, 0, _),
    format(atom(Name), '__aux_wrapper_~k', [Key]),
    Head =.. [Name|Parameters],
    length(Parameters, Arity),
    '$source_module'(Module),
    (   '$is_defined'(Module, Name/Arity)
    ->  true
    ;   '$clause_functions'((Head :- Body), _-Clause),
        compile_aux_clauses([Clause])
    ),
    Wrapper =.. [Name|Shared].

compile_aux_clauses(Clauses) :-
    (   is_list(Clauses)
    ->  forall(member(Clause, Clauses), compile_aux_clauses(Clause))
    ;   subsumes_term('$source_location'(_, _):_, Clauses)
    ->  Clauses = _:Clause,
        compile_aux_clauses(Clause)
    ;   '$add_auxiliary'(Clauses)
    ).

var_property(Variable, fresh(Fresh)) :-
    seen(Terms),
    ( is_among(Variable, Terms) -> Fresh = false ; Fresh = true ).
var_property(Variable, singleton(Singleton)) :-
    nb_current('$term', Term),
    term_singletons(Term, Singletons),
    ( is_among(Variable, Singletons) -> Singleton = true ; Singleton = false ).
var_property(Variable, name(Name)) :-
    nb_current('$variable_names', Names),
    once(( member(Found = Other, Names), Other == Variable )),
    Name = Found.

is_among(Variable, Term) :-
    term_variables(Term, Variables),
    member(Other, Variables),
    Other == Variable,
    !.

% What library(apply_macros) makes of a call to a grammar. It no longer checks that it has lists.
'$expand_phrase'(phrase(Body, List), Goal) :- '$expand_phrase'(phrase(Body, List, []), Goal).
'$expand_phrase'(phrase(Body, List, Rest), Goal) :- direct_call(Body, List, Rest, Goal).
'$expand_phrase'(call_dcg(Body, List, Rest), Goal) :- direct_call(Body, List, Rest, Goal).

direct_call(Body, List, Rest, Goal) :-
    nonvar(Body),
    (   ( string(Body) -> string_codes(Body, Items) ; is_list(Body), Items = Body )
    ->  append(Items, Rest, Whole),
        Goal = (List = Whole)
    ;   Body = Module:Inner
    ->  Goal = Module:Direct,
        direct_call(Inner, List, Rest, Direct)
    ;   \+ memberchk(Body, [!, [_|_], {_}, (_, _), (_ ; _), (_ -> _), (_ *-> _)]),
        extended(Body, [List, Rest], Goal)
    ).
