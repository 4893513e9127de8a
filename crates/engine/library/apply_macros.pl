:- module(apply_macros, [expand_phrase/2, expand_phrase/4]).

% Of SWI-Prolog's macros, only that for grammars can change a result.
expand_phrase(Phrase, Goal) :- '$expand_phrase'(Phrase, Goal), !.

expand_phrase(Phrase, _, Goal, _) :- expand_phrase(Phrase, Goal).

system:goal_expansion(phrase(Body, List), Goal) :- expand_phrase(phrase(Body, List), Goal).
system:goal_expansion(phrase(Body, List, Rest), Goal) :- expand_phrase(phrase(Body, List, Rest), Goal).
system:goal_expansion(call_dcg(Body, List, Rest), Goal) :-
    expand_phrase(call_dcg(Body, List, Rest), Goal).
