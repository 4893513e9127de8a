:- module(prolog_listing, [listing/1]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate listing(:).

listing(Qualified) :-
    strip_module(Qualified, Module, Spec),
    must_be(nonvar, Spec),
    (   is_list(Spec)
    ->  forall(member(Item, Spec), listing(Module:Item))
    ;   findall(Head, listed_head(Spec, Module, Head), Heads),
        ( Heads == [] -> existence_error(procedure, Spec) ; true ),
        forall(member(Head, Heads), list_predicate(Module, Head))
    ).

listed_head(Spec, Module, Head) :-
    (   atom(Spec)
    ->  Name = Spec
    ;   Spec = Name/Arity
    ->  true
    ;   Spec = Name//Arguments
    ->  Arity is Arguments + 2
    ;   '$lacking'(listing(Spec))
    ),
    (   current_predicate(Module:Name/Arity)
    *-> functor(Head, Name, Arity)
    ;   % SWI-Prolog looks in other modules too, and for names that are nearly the same.
        '$unstable',
        fail
    ).

list_predicate(Module, Head) :-
    '$properties'(Module, Head, Properties),
    findall(Head :- Body, clause(Module:Head, Body), Clauses),
    (   plain(Properties, Clauses)
    ->  true
    ;   '$lacking'(listing/1)
    ),
    functor(Head, Name, Arity),
    (   memberchk((dynamic), Properties)
    ->  format(":- dynamic ~q.~n~n", [Name/Arity])
    ;   true
    ),
    forall(member(Clause, Clauses), portray_clause(Clause)),
    nl.

% For a clause from a file, SWI-Prolog reads the file again to name the variables.
plain(Properties, Clauses) :-
    memberchk(implementation_module(user), Properties),
    \+ ( member(Property, [ssu, (multifile), meta_predicate(_)]), memberchk(Property, Properties) ),
    ( memberchk('$labelled', Properties) -> ground(Clauses) ; true ).
