% Type tests that raise an error where further instantiation could change their answer.

:- module(si, [atom_si/1, integer_si/1, atomic_si/1, list_si/1, character_si/1, chars_si/1, dif_si/2]).

atom_si(Term) :- must_be(nonvar, Term), ( atom(Term) -> true ; Term == [] ).

integer_si(Term) :- must_be(nonvar, Term), integer(Term).

atomic_si(Term) :- must_be(nonvar, Term), atomic(Term).

character_si(Term) :- must_be(nonvar, Term), atom(Term), atom_length(Term, 1).

list_si(Term) :-
    must_be(nonvar, Term),
    (   Term = [_|Rest] ->  list_si(Rest) ;   Term == [] ).

chars_si(Term) :- list_si(Term), maplist(character_si, Term).

dif_si(Left, Right) :-
    (   ?=(Left, Right) ->  Left \== Right ;   instantiation_error(Left-Right) ).
