:- module(swi_option,
          [ dict_options/2, merge_options/3, meta_options/3, option/2, option/3, select_option/3,
            select_option/4
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate meta_options(1, :, -).

option(Option, Options), is_list(Options) =>
    lookup(Option, Options, Found),
    Option = Found.
option(Option, Options), is_dict(Options) =>
    lookup(Option, Options, Found),
    Option = Found.

option(Option, Options, Default) :-
    must_be_options(option(Option, Options, Default), Options),
    (   lookup(Option, Options, Found)
    ->  Option = Found
    ;   arg(1, Option, Default)
    ).

% Later versions have no rule for anything but a list or a dict.
must_be_options(Goal, Options) :-
    (   is_strict, \+ is_list(Options), \+ is_dict(Options)
    ->  throw(error(existence_error(matching_rule, swi_option:Goal), _))
    ;   true
    ).

is_strict :- '$version'(Version), Version >= 90315.

% The test for a list comes first, so that the search does not try a dict for every list of options.
is_dict_of_options(Options) :- \+ is_list(Options), is_dict(Options).

% Name(Value) wins over Name = Value, wherever they stand.
lookup(Option, Options, Found) :-
    same_name(Option, Name, Found),
    (   is_dict_of_options(Options)
    ->  Found =.. [Name, Value],
        get_dict(Name, Options, Value)
    ;   memberchk(Found, Options)
    ->  true
    ;   Found =.. [Name, Value],
        memberchk(Name = Value, Options)
    ).

same_name(Option, Name, General) :-
    functor(Option, Name, Arity),
    functor(General, Name, Arity).

select_option(Option, Options, Rest) :-
    must_be_options(select_option(Option, Options, Rest), Options),
    take(Option, Options, Found, Rest),
    Option = Found.

select_option(Option, Options, Rest, Default) :-
    must_be_options(select_option(Option, Options, Rest, Default), Options),
    (   take(Option, Options, Found, Rest)
    ->  Option = Found
    ;   Rest = Options,
        arg(1, Option, Default)
    ).

take(Option, Options, Found, Rest) :-
    same_name(Option, Name, Found),
    (   is_dict_of_options(Options)
    ->  Found =.. [Name, Value],
        del_dict(Name, Options, Value, Rest)
    ;   selectchk(Found, Options, Rest)
    ->  true
    ;   Found =.. [Name, Value],
        selectchk(Name = Value, Options, Rest)
    ).

merge_options(New, Old, Merged) :-
    maplist(must_be_options(merge_options(New, Old, Merged)), [New, Old]),
    is_dict_of_options(Old),
    merges_into_dict,
    !,
    ( is_dict(New) -> Dict = New ; dict_options(Dict, New) ),
    put_dict(Dict, Old, Merged).
merge_options([], Old, Merged) :- !, canonical_options(Old, Merged).
merge_options(New, [], Merged) :- !, canonical_options(New, Merged).
merge_options(New, Old, Merged) :-
    sorted_options(New, News),
    sorted_options(Old, Olds),
    override(News, Olds, Merged).

sorted_options(Options, Sorted) :-
    canonical_options(Options, Canonical),
    sort(Canonical, Sorted).

canonical_options(Options, Canonical) :-
    (   is_dict_of_options(Options)
    ->  dict_options(Options, Canonical)
    ;   memberchk(_ = _, Options)
    ->  maplist(canonical, Options, Canonical)
    ;   Canonical = Options
    ).

merges_into_dict :- '$version'(Version), Version >= 90315.

dict_options(Dict, Options) :-
    (   nonvar(Dict)
    ->  dict_pairs(Dict, _, Pairs),
        maplist(pair_option, Pairs, Options)
    ;   must_be(list, Options),
        maplist(canonical, Options, Canonical),
        maplist(option_pair, Canonical, Pairs),
        sort(1, @<, Pairs, Firsts),
        dict_pairs(Dict, _, Firsts)
    ).

pair_option(Name-Value, Option) :- Option =.. [Name, Value].

option_pair(Option, Name-Value) :-
    ( Option =.. [Name, Value] -> true ; domain_error(option, Option) ).

canonical(Option, Canonical) :-
    (   ( Option = (Name = Value) ; Option = Name-Value )
    ->  Canonical =.. [Name, Value]
    ;   Canonical = Option
    ).

override([], Olds, Olds) :- !.
override(News, [], News) :- !.
override([New|News], [Old|Olds], Merged) :-
    functor(New, NewName, NewArity),
    functor(Old, OldName, OldArity),
    compare(Order, NewName/NewArity, OldName/OldArity),
    (   Order = (>)
    ->  Merged = [Old|Rest],
        override([New|News], Olds, Rest)
    ;   Merged = [New|Rest],
        (   Order = (=)
        ->  override(News, Olds, Rest)
        ;   override(News, [Old|Olds], Rest)
        )
    ).

meta_options(IsMeta, Qualified, Options) :-
    strip_module(Qualified, Module, Plain),
    (   is_dict_of_options(Plain)
    ->  dict_pairs(Plain, Tag, Pairs),
        maplist(qualify(IsMeta, Module), Pairs, Results),
        dict_pairs(Options, Tag, Results)
    ;   must_be(list, Plain),
        maplist(qualify(IsMeta, Module), Plain, Options)
    ).

qualify(IsMeta, Context, Option, Qualified) :-
    (   (   Option = (Name = Value), Qualified0 = (Name = Module:Plain)
        ;   Option = Name-Value, Qualified0 = Name-(Module:Plain)
        ;   Option =.. [Name, Value], Qualified0 =.. [Name, Module:Plain]
        ),
        call(IsMeta, Name)
    ->  strip_module(Context:Value, Module, Plain),
        Qualified = Qualified0
    ;   Qualified = Option
    ).
