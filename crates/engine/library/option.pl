:- module(swi_option,
          [merge_options/3, meta_options/3, option/2, option/3, select_option/3, select_option/4]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate meta_options(1, :, -).

option(Option, Options), is_list(Options) =>
    lookup(Option, Options, Found),
    Option = Found.

option(Option, Options, Default) :-
    (   lookup(Option, Options, Found)
    ->  Option = Found
    ;   arg(1, Option, Default)
    ).

% Name(Value) wins over Name = Value, wherever they stand.
lookup(Option, Options, Found) :-
    same_name(Option, Name, Found),
    (   memberchk(Found, Options)
    ->  true
    ;   Found =.. [Name, Value],
        memberchk(Name = Value, Options)
    ).

same_name(Option, Name, General) :-
    functor(Option, Name, Arity),
    functor(General, Name, Arity).

select_option(Option, Options, Rest) :-
    take(Option, Options, Found, Rest),
    Option = Found.

select_option(Option, Options, Rest, Default) :-
    (   take(Option, Options, Found, Rest)
    ->  Option = Found
    ;   Rest = Options,
        arg(1, Option, Default)
    ).

take(Option, Options, Found, Rest) :-
    same_name(Option, Name, Found),
    (   selectchk(Found, Options, Rest)
    ->  true
    ;   Found =.. [Name, Value],
        selectchk(Name = Value, Options, Rest)
    ).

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
    must_be(list, Options),
    maplist(canonical, Options, Canonical).

canonical(Option, Canonical) :-
    (   Option = (Name = Value)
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
    must_be(list, Plain),
    maplist(qualify(IsMeta, Module), Plain, Options).

qualify(IsMeta, Module, Option, Qualified) :-
    (   Option = (Name = Value),
        call(IsMeta, Name)
    ->  Qualified = (Name = Module:Value)
    ;   Option =.. [Name, Value],
        call(IsMeta, Name)
    ->  Qualified =.. [Name, Module:Value]
    ;   Qualified = Option
    ).
