% The goals that stand for the attributes of variables.

:- module('$residuals', [copy_term/3, frozen/2, call_residue_vars/2, '$labelled'/2]).

:- meta_predicate call_residue_vars(0, -), '$labelled'(0, +).

copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Variables),
    (   Variables == []
    ->  Goals = [],
        copy_term(Term, Copy)
    ;   findall(Term-Found, stripped(Term, Variables, Found), [Copy-Goals])
    ).

stripped(Term, Variables, Goals) :-
    goals(Variables, Goals, []),
    !,
    term_attvars(Term-Goals, Remaining),
    maplist(del_attrs, Remaining).

goals([]) --> [].
goals([Variable|Variables]) -->
    (   { get_attrs(Variable, Attributes) }
    ->  goals_by_module(Attributes, Variable)
    ;   []
    ),
    goals(Variables).

goals_by_module([], _) --> [].
goals_by_module(att(Module, Value, More), Variable) -->
    (   { nonvar(Variable) }
    ->  []
    ;   { current_predicate(Module:attribute_goals/3) },
        call(Module:attribute_goals(Variable))
    ->  []
    ;   [put_attr(Variable, Module, Value)]
    ),
    goals_by_module(More, Variable).

frozen(Term, Goal) :-
    term_attvars(Term, Variables),
    term_variables(Term-Variables, Originals),
    copy_term(Originals, Copies, Goals),
    Copies = Originals,
    conjunction(Goals, Goal).

conjunction([], true).
conjunction([Goal|Goals], Conjunction) :-
    (   Goals == []
    ->  Conjunction = Goal
    ;   Conjunction = (Goal, Rest),
        conjunction(Goals, Rest)
    ).

call_residue_vars(Goal, Variables) :-
    '$all_attvars'(Old),
    maplist(with_values, Old, Before),
    call(Goal),
    '$all_attvars'(All),
    exclude(is_unchanged(Before), All, Variables).

% Attributes are changed in place, so their values are taken out.
with_values(Variable, Variable-Values) :-
    get_attrs(Variable, Attributes),
    values(Attributes, Values).

values([], []).
values(att(Module, Value, More), [Module-Value|Values]) :-
    values(More, Values).

is_unchanged(Before, Variable) :-
    with_values(Variable, Now),
    member(Then, Before),
    Then == Now,
    !.

% What labelled/1 does in a generated suite. Where that bounds an infinite domain, this does so too if
% Window is a domain, and raises an instantiation error if it is `none`.
'$labelled'(Goal, Window) :-
    call_residue_vars(Goal, Hidden),
    term_variables(Goal, Shown),
    label_constrained(Shown, Window),
    once(label_constrained(Hidden, Window)).

label_constrained(Terms, Window) :-
    include(clpfd:fd_var, Terms, Variables),
    maplist(bound_domain(Window), Variables),
    clpfd:label(Variables).

bound_domain(Window, Variable) :-
    (   Window \== none, clpfd:fd_size(Variable, sup)
    ->  clpfd:in(Variable, Window)
    ;   true
    ).
