% SWI-Prolog qualifies the argument with the module of the test's unit.
:- module(meta_argument, [register/2, same/2]).
:- dynamic handler/2.
:- meta_predicate register(+, :), same(0, -).

%!  register(+Name:atom, :Goal) is det.
register(Name, Goal) :- assertz(handler(Name, Goal)).

same(Goal, Goal).

%expect meta_argument:register(
%expect meta_argument:same(
