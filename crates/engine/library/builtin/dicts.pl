% What Dict.key and Dict.function(...) evaluate to, and the built-ins that later versions added.
:- module('$dicts',
          ['.'/3, dict_same_keys/2, '$get_dict_kv'/4, '$get_dict_kv'/6, '$get_dict_kv'/8]).
:- use_module(library(error)).

'.'(Data, Selector, Value) :-
    (   is_dict(Data)
    ->  (   '$get_dict_ex'(Selector, Data, Found)
        *-> Value = Found
        ;   apply_function(Selector, Data, Value)
        )
    ;   is_list(Data)
    ->  ( is_predefined(Selector) -> true ; type_error(atom, Selector) ),
        dict_create(Dict, _, Data),
        '$get_dict_ex'(Selector, Dict, Value)
    ;   var(Data)
    ->  instantiation_error(Data)
    ;   type_error(dict, Data)
    ).

is_predefined(Selector) :-
    (   compound(Selector)
    ->  compound_name_arity(Selector, Name, Arity),
        memberchk(Name/Arity, [get/1, get/2, put/1, put/2])
    ;   true
    ).

apply_function(get(Path), Dict, Value) :- !, follow(Path, Dict, Value).
apply_function(get(Path, Default), Dict, Value) :-
    !,
    ( follow(Path, Dict, Found) *-> Value = Found ; Value = Default ).
apply_function(put(Path, Value), Dict, New) :- !, put_below(Path, Dict, Value, New).
apply_function(put(Pairs), Dict, New) :- !, put_dict(Pairs, Dict, New).
apply_function(Function, Dict, Value) :-
    is_dict(Dict, Tag),
    call(Tag:Function, Dict, Value).

follow(Path, Dict, Value) :-
    (   nonvar(Path), Path = Above/Key
    ->  follow(Above, Dict, Inner),
        get_dict(Key, Inner, Value)
    ;   get_dict(Path, Dict, Value)
    ).

put_below(Path, Dict, Value, New) :-
    path_keys(Path, Keys, []),
    put_keys(Keys, Dict, Value, New).

path_keys(Path, Keys, Rest) :-
    (   nonvar(Path), Path = Above/Key
    ->  path_keys(Above, Keys, [Key|Rest])
    ;   Keys = [Path|Rest]
    ).

% What is on the way and is no dict gives way to an empty one.
put_keys([Key|Keys], Dict, Value, New) :-
    must_be(nonvar, Key),
    (   Keys == []
    ->  Changed = Value
    ;   ( get_dict(Key, Dict, Inner), is_dict(Inner) -> true ; empty_dict(Inner) ),
        put_keys(Keys, Inner, Value, Changed)
    ),
    put_dict(Key, Dict, Changed, New).

% This is tagged as each version tags a dict of its own making.
empty_dict(Dict) :- select_dict([], [], Dict).

dict_same_keys(Left, Right) :-
    (   is_dict(Left), ( var(Right) ; is_dict(Right) )
    ->  blank(Left, Right)
    ;   is_dict(Right), var(Left)
    ->  blank(Right, Left)
    ;   is_dict(Left)
    ->  type_error(dict, Right)
    ;   must_be(nonvar, Left),
        type_error(dict, Left)
    ).

blank(Dict, Blank) :-
    dict_pairs(Dict, _, Pairs),
    findall(Key-_, member(Key-_, Pairs), Blanks),
    dict_pairs(Fresh, _, Blanks),
    Blank = Fresh.

'$get_dict_kv'(Index, Dict, Key, Value) :-
    ( is_dict(Dict) -> true ; type_error(dict, Dict) ),
    ValueAt is 2*Index,
    KeyAt is ValueAt+1,
    arg(KeyAt, Dict, Key),
    arg(ValueAt, Dict, Value).

'$get_dict_kv'(Index, First, Second, Key, FirstValue, SecondValue) :-
    '$get_dict_kv'(Index, First, Key, FirstValue),
    alongside(First, Second, Key, SecondValue).

'$get_dict_kv'(Index, First, Second, Third, Key, FirstValue, SecondValue, ThirdValue) :-
    '$get_dict_kv'(Index, First, Second, Key, FirstValue, SecondValue),
    alongside(First, Third, Key, ThirdValue).

alongside(First, Other, Key, Value) :-
    ( dict_same_keys(First, Other) -> true ; domain_error(compatible_dict, Other) ),
    get_dict(Key, Other, Value).
