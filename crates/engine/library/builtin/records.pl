:- module('$records',
          [ recorda/2, recorda/3, recordz/2, recordz/3, recorded/2, recorded/3, instance/2,
            current_key/1, flag/3, get_flag/2, set_flag/2, current_flag/1
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- dynamic record/2, counter/2.

% Of a compound key, only the name and the arity count.
key(Term, Key) :-
    (   compound(Term)
    ->  compound_name_arity(Term, Name, Arity),
        compound_name_arity(Key, Name, Arity)
    ;   ( atom(Term) ; integer(Term) ; Term == [] )
    ->  Key = Term
    ;   var(Term)
    ->  instantiation_error(Term)
    ;   type_error(key, Term)
    ).

recorda(Term, Value) :- key(Term, Key), asserta(record(Key, Value)).
recordz(Term, Value) :- key(Term, Key), assertz(record(Key, Value)).
recorda(Term, Value, Reference) :- key(Term, Key), asserta(record(Key, Value), Reference).
recordz(Term, Value, Reference) :- key(Term, Key), assertz(record(Key, Value), Reference).

recorded(Term, Value) :-
    wanted_key(Term, Key),
    record(Key, Value).

recorded(Term, Value, Reference) :-
    wanted_key(Term, Key),
    clause(record(Key, Value), true, Reference).

% SWI-Prolog has records and flags of its own, and keeps its keys in no fixed order.
wanted_key(Term, Key) :-
    (   var(Term)
    ->  '$unstable',
        Key = Term
    ;   key(Term, Key)
    ).

instance(Reference, Term) :-
    must_be(nonvar, Reference),
    clause(Head, Body, Reference),
    (   Head = record(_, Value)
    ->  Term = Value
    ;   Body == true
    ->  Term = Head
    ;   Term = (Head :- Body)
    ).

current_key(Term) :-
    wanted_key(Term, Key),
    findall(Key, record(Key, _), Keys),
    sort(Keys, Distinct),
    member(Key, Distinct).

flag(Term, Old, New) :-
    get_flag(Term, Old),
    ( atom(New) -> Value = New ; Value is New ),
    set_flag(Term, Value).

get_flag(Term, Value) :-
    key(Term, Key),
    ( counter(Key, Found) -> Value = Found ; Value = 0 ).

set_flag(Term, Value) :-
    key(Term, Key),
    (   integer(Value), \+ between(-9223372036854775808, 9223372036854775807, Value)
    ->  throw(error(representation_error(flag_value), _))
    ;   ( atom(Value) ; number(Value) )
    ->  retractall(counter(Key, _)),
        assertz(counter(Key, Value))
    ;   var(Value)
    ->  instantiation_error(Value)
    ;   type_error(flag_value, Value)
    ).

current_flag(Term) :-
    wanted_key(Term, Key),
    counter(Key, _).
