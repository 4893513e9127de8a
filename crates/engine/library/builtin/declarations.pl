% What only libraries that generate or check code use.
:- module('$declarations', [predicate_options/3, '$flushed_predicate'/1]).
:- meta_predicate '$flushed_predicate'(:).

% It changes no answer.
predicate_options(_, _, _).

'$flushed_predicate'(Module:Head) :-
    functor(Head, Name, Arity),
    current_predicate(Module:Name/Arity).
