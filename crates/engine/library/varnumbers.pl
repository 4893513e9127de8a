:- module(varnumbers,
          [max_var_number/3, numbervars/1, varnumbers/2, varnumbers/3, varnumbers_names/3]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(error)).

numbervars(Term) :- numbervars(Term, 0, _).

varnumbers(Term, Copy) :- varnumbers(Term, 0, Copy).

varnumbers(Term, Start, Copy) :-
    must_be(acyclic, Term),
    must_be(integer, Start),
    empty_assoc(None),
    unnumber(from(Start), Term, Result, None, _),
    Copy = Result.

varnumbers_names(Term, Copy, Bindings) :-
    must_be(acyclic, Term),
    empty_assoc(None),
    unnumber(all, Term, Copy, None, Variables),
    assoc_to_list(Variables, Pairs),
    maplist(binding, Pairs, Bindings).

binding(Name-Variable, Name = Variable).

unnumber(Which, Term, Copy, Known, Variables) :-
    (   \+ compound(Term)
    ->  Copy = Term,
        Variables = Known
    ;   Term = '$VAR'(Name),
        selected(Which, Name)
    ->  (   get_assoc(Name, Known, Variable)
        ->  Variables = Known
        ;   put_assoc(Name, Known, Variable, Variables)
        ),
        Copy = Variable
    ;   compound_name_arguments(Term, Functor, Arguments),
        foldl(unnumber(Which), Arguments, Copies, Known, Variables),
        compound_name_arguments(Copy, Functor, Copies)
    ).

selected(all, _).
selected(from(Start), N) :- integer(N), N >= Start.

max_var_number(Term, Start, Max) :-
    (   \+ compound(Term)
    ->  Max = Start
    ;   Term = '$VAR'(N),
        integer(N)
    ->  Max is max(Start, N)
    ;   compound_name_arguments(Term, _, Arguments),
        foldl(max_var_number, Arguments, Start, Max)
    ).
