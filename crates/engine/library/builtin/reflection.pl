:- module('$reflection',
          [ current_predicate/1, current_predicate/2, predicate_property/2, current_module/1,
            module_property/2, current_op/3, prolog_load_context/2
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate current_predicate(:), current_predicate(?, :), predicate_property(:, ?).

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
    '$properties'(Module, Head, Properties),
    (   var(Property)
    ->  '$unstable',
        member(Property, Properties),
        Property \== '$labelled'
    ;   untracked(Property)
    ->  '$lacking'(predicate_property(Property))
    ;   memberchk(Property, Properties)
    ).

untracked(Property) :-
    functor(Property, Name, _),
    memberchk(Name, [ autoload, file, indexed, last_modified_generation, line_count, nodebug,
                      non_terminal, number_of_rules, (public), size, thread_local, transparent,
                      (volatile)
                    ]).

current_module(Module) :-
    (   var(Module)
    ->  '$unstable',
        users_module(Module)
    ;   atom(Module),
        ( '$exports'(Module, _) -> true ; once(users_module(Module)) )
    ).

module_property(Module, Property) :-
    (   atom(Module), nonvar(Property), Property = exports(Exports)
    ->  '$unstable',
        '$exports'(Module, Exports)
    ;   '$lacking'(module_property/2)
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
    '$load_context'(Context),
    (   Key == variable_names, nb_current('$variable_names', names(Names))
    ->  Value = Names
    ;   nonvar(Key), memberchk(Key, [stream, term, term_position, variable_names])
    ->  '$lacking'(prolog_load_context(Key))
    ;   member(Key-Value, Context)
    ).
