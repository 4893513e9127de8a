:- module(apply_macros, [expand_phrase/2, expand_phrase/4]).

% Of SWI-Prolog's macros, only that for grammars can change a result.
expand_phrase(Phrase, Goal) :- '$expand_phrase'(Phrase, Goal), !.

expand_phrase(Phrase, _, Goal, _) :- expand_phrase(Phrase, Goal).

% From 9.1.19 on, the macros are only for optimised code.
macro(Phrase, Goal) :-
    '$version'(Version),
    ( Version < 90119 -> true ; current_prolog_flag(optimise, true) ),
    expand_phrase(Phrase, Goal).

system:goal_expansion(phrase(Body, List), Goal) :- macro(phrase(Body, List), Goal).
system:goal_expansion(phrase(Body, List, Rest), Goal) :- macro(phrase(Body, List, Rest), Goal).
system:goal_expansion(call_dcg(Body, List, Rest), Goal) :- macro(call_dcg(Body, List, Rest), Goal).
