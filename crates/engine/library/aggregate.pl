:- module(aggregate,
          [ aggregate/3, aggregate/4, aggregate_all/3, aggregate_all/4, foldall/4,
            foreach/2, free_variables/4
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- meta_predicate
    aggregate(?, ^, -), aggregate(?, ?, ^, -),
    aggregate_all(?, 0, -), aggregate_all(?, ?, 0, -),
    foldall(2, 0, +, -), foreach(0, 0).

aggregate(Spec, Goal, Result) :-
    plan(Spec, Row, Reducer),
    bagof(Row, Goal, Rows),
    reduce(Reducer, Rows, Result).

aggregate(Spec, Discriminator, Goal, Result) :-
    plan(Spec, Row, Reducer),
    setof(Discriminator-Row, Goal, Pairs),
    pairs_values(Pairs, Rows),
    reduce(Reducer, Rows, Result).

aggregate_all(Spec, _, _) :- var(Spec), !, instantiation_error(Spec).
aggregate_all(count, Goal, Count) :- !, aggregate_all(sum(1), Goal, Count).
aggregate_all(sum(X), Goal, Sum) :- !,
    Cell = total(0),
    (   call(Goal),
        arg(1, Cell, Total),
        Next is Total+X,
        nb_setarg(1, Cell, Next),
        fail
    ;   arg(1, Cell, Sum)
    ).
aggregate_all(max(X), Goal, Max) :- !, extreme_of_all(max, X, Goal, Max).
aggregate_all(min(X), Goal, Min) :- !, extreme_of_all(min, X, Goal, Min).
aggregate_all(max(X, Witness), Goal, Result) :- !, best_of_all(max, X-Witness, Goal, Result).
aggregate_all(min(X, Witness), Goal, Result) :- !, best_of_all(min, X-Witness, Goal, Result).
aggregate_all(Spec, Goal, Result) :-
    plan(Spec, Row, Reducer),
    solutions(Row, Goal, Rows),
    reduce(Reducer, Rows, Result).

aggregate_all(Spec, Discriminator, Goal, Result) :-
    plan(Spec, Row, Reducer),
    solutions(Discriminator-Row, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Rows),
    reduce(Reducer, Rows, Result).

solutions(Row, Qualified, Rows) :-
    strip_module(Qualified, Module, Goal),
    (   nonvar(Goal),
        Goal = _^Inner
    ->  solutions(Row, Module:Inner, Rows)
    ;   findall(Row, Module:Goal, Rows)
    ).

% Without solutions the result is the expression itself, which must then be bound.
extreme_of_all(Reducer, X, Goal, Result) :-
    findall(Value, ( Goal, Value is X ), Rows),
    (   Rows == []
    ->  Result = X,
        nonvar(Result)
    ;   reduce(Reducer, Rows, Result)
    ).

% Unlike the other forms, this one returns the winner unevaluated.
best_of_all(Name, Row, Goal, Result) :-
    findall(Row, Goal, [First-Its|Rows]),
    must_be(number, First),
    foldl(better(Name), Rows, First-Its, X-Witness),
    Result =.. [Name, X, Witness].

% Row is what to collect from each solution, and Reducer turns the rows into the result.
plan(Spec, Row, Reducer) :-
    (   operation(Spec, Row, Reducer)
    ->  true
    ;   compound(Spec)
    ->  Spec =.. [Name|Specs],
        maplist(column, Specs, Row, Reducers),
        Reducer = columns(Name, Reducers)
    ;   refuse(Spec)
    ).

refuse(Spec) :-
    ( callable(Spec) -> domain_error(aggregate_template, Spec) ; type_error(aggregate_template, Spec) ).

column(Spec, Cell, Reducer) :-
    (   operation(Spec, Cell, Reducer)
    ->  true
    ;   refuse(Spec)
    ).

% An unbound operation is taken for a sum.
operation(sum(X), X, sum) :- !.
operation(count, 1, count) :- !.
operation(max(X), X, max) :- !.
operation(min(X), X, min) :- !.
operation(max(X, Witness), X-Witness, best(max)) :- !.
operation(min(X, Witness), X-Witness, best(min)) :- !.
operation(bag(X), X, bag) :- !.
operation(set(X), X, set).

reduce(count, Rows, Count) :- length(Rows, Count).
reduce(sum, Rows, Sum) :- sum_list(Rows, Sum).
reduce(max, [Row|Rows], Max) :- First is Row, foldl(greater, Rows, First, Max).
reduce(min, [Row|Rows], Min) :- First is Row, foldl(lesser, Rows, First, Min).
reduce(bag, Rows, Rows).
reduce(set, Rows, Set) :- sort(Rows, Set).
reduce(best(Name), [Expression-Its|Rows], Result) :-
    First is Expression,
    foldl(better(Name), Rows, First-Its, Best-Witness),
    X is Best,
    Result =.. [Name, X, Witness].
reduce(columns(Name, Reducers), Rows, Result) :-
    reduce_columns(Reducers, Rows, Results),
    Result =.. [Name|Results].

reduce_columns([], _, []).
reduce_columns([Reducer|Reducers], Rows, [Result|Results]) :-
    maplist(first_cell, Rows, Column, Rests),
    reduce(Reducer, Column, Result),
    reduce_columns(Reducers, Rests, Results).

first_cell([Cell|Rest], Cell, Rest).

greater(X, Best, Max) :- Max is max(Best, X).

lesser(X, Best, Min) :- Min is min(Best, X).

better(max, X-W, Best-V, Winner) :- ( X > Best -> Winner = X-W ; Winner = Best-V ).
better(min, X-W, Best-V, Winner) :- ( X < Best -> Winner = X-W ; Winner = Best-V ).

foldall(Step, Goal, Start, End) :-
    Cell = state(Start),
    forall(( Goal, arg(1, Cell, State), call(Step, State, Next) ), nb_setarg(1, Cell, Next)),
    arg(1, Cell, End).

foreach(Generator, Goal) :-
    term_variables(Generator, Variables),
    findall(Variables, Generator, Rows),
    prove_all(Rows, Variables, Goal).

prove_all([], _, _).
prove_all([Values|Rows], Variables, Goal) :-
    pairs_keys_values(Bindings, Variables, Values),
    substitute(Bindings, Goal, Instance, _),
    call(Instance),
    prove_all(Rows, Variables, Goal).

% Parts that do not change are shared and not copied, so the goal can update them in place.
substitute(Bindings, Term, Instance, Changed) :-
    (   var(Term),
        member(Variable-Value, Bindings),
        Variable == Term
    ->  Instance = Value,
        Changed = true
    ;   compound(Term),
        compound_name_arguments(Term, Name, Arguments),
        substitute_all(Arguments, Bindings, Instances, Inside),
        Inside == true
    ->  compound_name_arguments(Instance, Name, Instances),
        Changed = true
    ;   Instance = Term
    ).

substitute_all([], _, [], _).
substitute_all([Term|Terms], Bindings, [Instance|Instances], Changed) :-
    substitute(Bindings, Term, Instance, Changed),
    substitute_all(Terms, Bindings, Instances, Changed).

free_variables(Term, Bound, Known, Free) :-
    (   var(Term)
    ->  term_variables(Bound-Known, Seen),
        (   member(Variable, Seen),
            Variable == Term
        ->  Free = Known
        ;   Free = [Term|Known]
        )
    ;   binder(Term, Binds, Goal)
    ->  free_variables(Goal, Bound-Binds, Known, Free)
    ;   Term =.. [_|Arguments],
        reverse(Arguments, Backwards),
        foldl(free_in(Bound), Backwards, Known, Free)
    ).

free_in(Bound, Term, Known, Free) :- free_variables(Term, Bound, Known, Free).

binder(\+ _, [], true).
binder(not(_), [], true).
binder(Variables^Goal, Variables, Goal).
binder(setof(Template, Goal, Set), Template, Goal-Set).
binder(bagof(Template, Goal, Bag), Template, Goal-Bag).
