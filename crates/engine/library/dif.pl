% The constraint that two terms differ.
%
% A constraint is differ(Done, Variables, Values): the bindings that would make the terms identical.
% It watches those variables, and is posted afresh when one of them is bound.

:- module(dif, [dif/2]).

dif(Left, Right) :-
    (   '$unifier'(Left, Right, Variables, Values)
    ->  Variables \== [],
        watch_all(Variables, Values, differ(_, Variables, Values))
    ;   true
    ).

watch_all([], [], _).
watch_all([Variable|Variables], [Value|Values], Constraint) :-
    watch(Variable, Constraint),
    (   var(Value)
    ->  watch(Value, Constraint)
    ;   true
    ),
    watch_all(Variables, Values, Constraint).

watch(Variable, Constraint) :-
    (   get_attr(Variable, dif, Known)
    ->  skip_done(Known, Constraints)
    ;   Constraints = []
    ),
    put_attr(Variable, dif, [Constraint|Constraints]).

skip_done([differ(Done, _, _)|Known], Constraints) :-
    Done == true,
    !,
    skip_done(Known, Constraints).
skip_done(Constraints, Constraints).

attr_unify_hook([], _).
attr_unify_hook([differ(Done, Variables, Values)|Constraints], Value) :-
    (   var(Done)
    ->  Done = true,
        release(Variables),
        release(Values),
        dif(Variables, Values)
    ;   true
    ),
    attr_unify_hook(Constraints, Value).

% A variable with no constraint left is a plain variable again.
release([]).
release([Term|Terms]) :-
    (   get_attr(Term, dif, Known)
    ->  skip_done(Known, Constraints),
        (   Constraints == []
        ->  del_attr(Term, dif)
        ;   put_attr(Term, dif, Constraints)
        )
    ;   true
    ),
    release(Terms).

attribute_goals(Variable) -->
    { get_attr(Variable, dif, Constraints) },
    pending(Constraints).

pending([]) --> [].
pending([differ(Done, Variables, Values)|Constraints]) -->
    (   { var(Done) }
    ->  { Done = true, side(Variables, Left), side(Values, Right) },
        [dif(Left, Right)]
    ;   []
    ),
    pending(Constraints).

side([Term], Term) :- !.
side(Terms, Side) :-
    Side =.. [f|Terms].
