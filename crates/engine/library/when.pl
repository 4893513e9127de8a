% Delays a goal until a condition on the instantiation of terms holds.

:- module(when, [when/2]).

:- meta_predicate when(+, 0).

when(Condition, Goal) :-
    remaining(Condition, Condition, Remaining),
    (   Remaining == true
    ->  call(Goal)
    ;   triggers(Remaining, Variables, []),
        watch_all(Variables, delayed(_Done, Remaining, Goal))
    ).

% The part of a condition that does not hold yet, or `true`.
remaining(Condition, _, _) :-
    var(Condition),
    !,
    instantiation_error(Condition).
remaining(nonvar(Term), _, Remaining) :- !,
    (   nonvar(Term) ->  Remaining = true ;   Remaining = nonvar(Term) ).
remaining(ground(Term), _, Remaining) :- !,
    (   ground(Term) ->  Remaining = true ;   Remaining = ground(Term) ).
remaining(?=(Left, Right), _, Remaining) :- !,
    (   ?=(Left, Right) ->  Remaining = true ;   Remaining = ?=(Left, Right) ).
remaining((First, Second), Whole, Remaining) :- !,
    remaining(First, Whole, Left),
    remaining(Second, Whole, Right),
    (   Left == true ->  Remaining = Right
    ;   Right == true ->  Remaining = Left
    ;   Remaining = (Left, Right)
    ).
remaining((First ; Second), Whole, Remaining) :- !,
    remaining(First, Whole, Left),
    (   Left == true
    ->  Remaining = true
    ;   remaining(Second, Whole, Right),
        (   Right == true ->  Remaining = true ;   Remaining = (Left ; Right) )
    ).
remaining(_, Whole, _) :-
    domain_error(when_condition, Whole).

% The condition cannot come to hold before one of these variables is bound.
triggers(nonvar(Variable)) --> [Variable].
triggers(ground(Term)) --> { nonground(Term, Variable) }, [Variable].
triggers(?=(Left, Right), Triggers, Rest) :-
    '$unifier'(Left, Right, Variables, Values),
    include(var, Values, Aliases),
    term_variables(Variables-Aliases, Triggers, Rest).
triggers((First, _)) --> triggers(First).
triggers((First ; Second)) --> triggers(First), triggers(Second).

watch_all([], _).
watch_all([Variable|Variables], Delayed) :-
    (   get_attr(Variable, when, Earlier)
    ->  put_attr(Variable, when, both(Earlier, Delayed))
    ;   put_attr(Variable, when, Delayed)
    ),
    watch_all(Variables, Delayed).

attr_unify_hook(both(First, Second), Value) :-
    attr_unify_hook(First, Value),
    attr_unify_hook(Second, Value).
attr_unify_hook(delayed(Done, Condition, Goal), _) :-
    (   var(Done)
    ->  Done = true,
        when(Condition, Goal)
    ;   true
    ).

attribute_goals(Variable) -->
    { get_attr(Variable, when, Delayed) },
    pending(Delayed).

pending(both(First, Second)) -->
    pending(First),
    pending(Second).
pending(delayed(Done, Condition, Goal)) -->
    (   { var(Done) }
    ->  { Done = true },
        [when(Condition, Goal)]
    ;   []
    ).
