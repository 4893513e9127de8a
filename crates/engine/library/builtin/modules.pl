:- module('$modules',
          [ current_module/1, module_property/2, set_module/1, import_module/2, default_module/2,
            add_import_module/3, delete_import_module/2, in_temporary_module/3
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate set_module(:), in_temporary_module(?, 0, 0).

current_module(Module) :-
    some_module(Module),
    '$module_properties'(Module, _).

some_module(Module) :-
    (   var(Module)
    ->  '$unstable',
        '$modules'(Modules),
        member(Module, Modules)
    ;   atom(Module)
    ).

module_property(Module, Property) :-
    some_module(Module),
    '$module_properties'(Module, Properties),
    (   var(Property)
    ->  '$unstable',
        member(Property, Properties)
    ;   functor(Property, Name, _),
        untracked(Name, Properties)
    ->  '$lacking'(module_property(Name))
    ;   memberchk(Property, Properties),
        ( varies(Property) -> '$unstable' ; true )
    ).

untracked(Name, Properties) :-
    (   memberchk(Name, [file, line_count])
    ->  memberchk(class(library), Properties)
    ;   memberchk(Name, [size, program_size, program_space, last_modified_generation])
    ).

% A path depends on the machine, and SWI-Prolog keeps exports in a hash table.
varies(file(_)).
varies(exports([_, _|_])).
varies(exported_operators([_, _|_])).

set_module(Module:Property) :-
    must_be(nonvar, Property),
    (   Property = base(Base)
    ->  must_be(atom, Base),
        '$set_parents'(Module, [Base])
    ;   Property = class(Class)
    ->  must_be(atom, Class),
        (   memberchk(Class, [user, system, library, debug, test, development, temporary])
        ->  '$set_class'(Module, Class)
        ;   domain_error(module_class, Class)
        )
    ;   Property = program_space(_)
    ->  '$lacking'(set_module(program_space))
    ;   compound(Property), compound_name_arity(Property, _, 1)
    ->  domain_error(module_property, Property)
    ;   type_error(module_property, Property)
    ).

import_module(Module, Parent) :-
    '$parents'(Module, Parents),
    member(Parent, Parents).

default_module(Module, Ancestor) :-
    '$parents'(Module, _),
    '$lineage'(Module, Lineage),
    ( var(Ancestor) -> member(Ancestor, Lineage) ; memberchk(Ancestor, Lineage) ).

add_import_module(Module, Parent, Where) :-
    must_be(atom, Parent),
    must_be(atom, Where),
    '$parents'(Module, Parents),
    (   memberchk(Parent, Parents)
    ->  true
    ;   Where == start
    ->  '$set_parents'(Module, [Parent|Parents])
    ;   append(Parents, [Parent], Extended),
        '$set_parents'(Module, Extended)
    ).

delete_import_module(Module, Parent) :-
    must_be(atom, Parent),
    '$parents'(Module, Parents),
    selectchk(Parent, Parents, Others),
    '$set_parents'(Module, Others).

in_temporary_module(Module, Setup, Goal) :-
    ( var(Module) -> '$temporary_name'(Module) ; true ),
    setup_call_cleanup(set_module(Module:class(temporary)),
                       ( @(Setup, Module) -> @(Goal, Module) ),
                       '$destroy_module'(Module)).
