:- module('$reflection',
          [ current_predicate/1, current_predicate/2, predicate_property/2, nth_clause/3,
            current_op/3, prolog_load_context/2, (public)/1, (volatile)/1, non_terminal/1, require/1
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate current_predicate(:), current_predicate(?, :), predicate_property(:, ?),
    nth_clause(:, ?, ?), public(:), volatile(:), non_terminal(:), require(:).

current_predicate(Qualified) :-
    split(Qualified, Outer, Indicator),
    (   indicator_parts(Indicator, Outer, Module, Name, Arity)
    ->  true
    ;   type_error(predicate_indicator, Indicator)
    ),
    (   nonvar(Indicator), Indicator = _//Arguments
    ->  (   integer(Arguments)
        ->  Full is Arguments + 2
        ;   true
        ),
        predicate(Module, Name, Full),
        Arguments is Full - 2,
        Arguments >= 0
    ;   predicate(Module, Name, Arity)
    ).

indicator_parts(Indicator, Outer, Module, Name, Arity) :-
    (   Indicator = Qualified/Arity
    ;   Indicator = Qualified//Arity
    ),
    split(Outer:Qualified, Module, Name),
    ( var(Name) ; atom(Name) ),
    (   var(Arity)
    ->  true
    ;   integer(Arity),
        ( Arity >= 0 -> true ; domain_error(not_less_than_zero, Arity) )
    ).

% Like strip_module/3, but the module may be unbound.
split(Outer:Term, Module, Plain) :-
    (   nonvar(Term), Term = Inner:_, ( var(Inner) ; atom(Inner) )
    ->  split(Term, Module, Plain)
    ;   Module = Outer,
        Plain = Term
    ).

predicate(Module, Name, Arity) :-
    (   ground(Module:Name/Arity)
    ->  '$is_visible'(Module, Name/Arity)
    ;   ( var(Module) -> users_module(Module) ; true ),
        '$local_predicates'(Module, Name, Indicators),
        member(Name/Arity, Indicators)
    ).

users_module(Module) :-
    '$modules'(Modules),
    member(Module, Modules).

current_predicate(Name, Qualified) :-
    split(Qualified, Module, Head),
    (   var(Head)
    ->  ( var(Name) -> true ; atom(Name) ),
        predicate(Module, Name, Arity),
        functor(Head, Name, Arity)
    ;   callable(Head),
        functor(Head, Name, Arity),
        predicate(Module, Name, Arity)
    ).

predicate_property(Qualified, Property) :-
    split(Qualified, Module, Head),
    (   ( var(Head) ; var(Module) )
    ->  current_predicate(_, Module:Head)
    ;   true
    ),
    (   '$properties'(Module, Head, Properties)
    ->  has_property(Property, Module:Head, Properties)
    ;   % An unknown procedure is `undefined` in SWI-Prolog only if some code mentions it.
        Property == undefined,
        '$lacking'(predicate_property(undefined))
    ).

has_property(Property, _, Properties) :-
    var(Property),
    !,
    '$unstable',
    member(Property, Properties),
    \+ memberchk(Property, ['$labelled', '$users', system]).
has_property(Property, _, Properties) :-
    functor(Property, Name, _),
    untracked(Name, Properties),
    !,
    '$lacking'(predicate_property(Name)).
has_property(number_of_rules(Count), Head, _) :- !,
    findall(x, ( clause(Head, Body), Body \== true ), Rules),
    length(Rules, Count).
has_property(Property, _, Properties) :-
    ( Property = file(_) -> '$unstable' ; true ),
    memberchk(Property, Properties).

untracked(Name, _) :-
    memberchk(Name, [indexed, last_modified_generation, size]).
untracked(Name, Properties) :-
    \+ memberchk('$users', Properties),
    memberchk(Name, [ autoload, file, line_count, nodebug, non_terminal, number_of_rules, (public),
                      transparent, (volatile)
                    ]).

nth_clause(Qualified, Number, Reference) :-
    strip_module(Qualified, Module, Head),
    (   var(Reference)
    ->  must_be(callable, Head),
        Home = Module,
        Found = Head
    ;   clause(Owner, _, Reference),
        strip_module(user:Owner, Home, Found)
    ),
    functor(Found, Name, Arity),
    functor(General, Name, Arity),
    findall(Each, clause(Home:General, _, Each), References),
    nth1(Number, References, Reference),
    (   Home == Module
    ->  Head = General
    ;   Head = Home:General
    ).

public(Indicators) :- '$remark'(Indicators, public).
volatile(Indicators) :- '$remark'(Indicators, volatile).
non_terminal(Indicators) :- '$remark'(Indicators, non_terminal).

require(Module:Indicators) :-
    (   var(Indicators)
    ->  instantiation_error(Indicators)
    ;   \+ '$load_context'(_)
    ->  '$lacking'(require/1)
    ;   Indicators == []
    ->  true
    ;   ( Indicators = [First|Rest] ; Indicators = (First, Rest) )
    ->  require(Module:First),
        require(Module:Rest)
    ;   '$is_callable'(Module, Indicators)
    ->  true
    ;   print_message(error, error(existence_error(procedure, Indicators), _))
    ).

current_op(Priority, Type, Qualified) :-
    '$source_module'(Source),
    strip_module(Source:Qualified, Module, Name),
    ( ( var(Name) ; Name == [] ) -> true ; must_be(atom, Name) ),
    (   var(Priority)
    ->  true
    ;   must_be(integer, Priority),
        ( Priority >= 0, Priority =< 1200 -> true ; domain_error(operator_priority, Priority) )
    ),
    (   var(Type)
    ->  true
    ;   must_be(atom, Type),
        (   memberchk(Type, [xfx, xfy, yfx, fy, fx, xf, yf])
        ->  true
        ;   domain_error(operator_specifier, Type)
        )
    ),
    ( var(Name) -> '$unstable' ; true ),
    '$operators'(Module, Operators),
    member(op(Priority, Type, Name), Operators).

prolog_load_context(Key, Value) :-
    (   '$load_context'(Context)
    ->  true
    ;   Context = [module-user, dialect-swi, script-false]
    ),
    (   Key == variable_names, nb_current('$variable_names', Names)
    ->  Value = Names
    ;   Key == term, nb_current('$term', Term)
    ->  Value = Term
    ;   nonvar(Key), memberchk(Key, [stream, term, term_position, variable_names])
    ->  '$lacking'(prolog_load_context(Key))
    ;   member(Key-Value, Context)
    ).
