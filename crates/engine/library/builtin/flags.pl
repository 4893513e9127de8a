:- module('$flags', [current_prolog_flag/2, set_prolog_flag/2, create_prolog_flag/3]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- dynamic changed/2.

current_prolog_flag(Qualified, Value) :-
    flag_name(Qualified, Module, Flag),
    (   var(Flag)
    ->  '$unstable',
        flag_value(Module, Flag, Value)
    ;   must_be(atom, Flag),
        (   flag_value(Module, Flag, Found)
        ->  ( differs_by_version(Flag) -> '$unstable' ; true ),
            Value = Found
        ;   environmental(Flag),
            '$lacking'(current_prolog_flag(Flag))
        )
    ).

% A directive may choose by it, but no test should assert it.
differs_by_version(Flag) :-
    ( Flag == version ; Flag == version_data ),
    \+ '$load_context'(_).

flag_name(Qualified, Module, Flag) :-
    '$source_module'(Source),
    strip_module(Source:Qualified, Module, Flag).

flag_value(Module, Flag, Value) :-
    '$module_flags'(Module, Flags),
    member(Flag-Value, Flags).
flag_value(_, Flag, Value) :-
    changed(Flag, Value).
flag_value(_, Flag, Value) :-
    initial(Flag, Value),
    \+ changed(Flag, _).

initial(argv, Words) :- '$argv'(Words).
initial(Flag, Value) :- constant(Flag, Value).
initial(Flag, Value) :- assumed(Flag, Value).
initial(Flag, Value) :- settable(Flag, Value).
initial(Flag, Value) :- harmless(Flag, Value).

set_prolog_flag(Qualified, Value) :-
    flag_name(Qualified, Module, Flag),
    must_be(atom, Flag),
    ( var(Value) -> instantiation_error(Value) ; true ),
    (   constant(Flag, _)
    ->  permission_error(modify, flag, Flag)
    ;   Flag == occurs_check
    ->  change(Module, Flag, Value)
    ;   flag_value(Module, Flag, Old)
    ->  conforming(Old, Value, New),
        change(Module, Flag, New)
    ;   change(Module, Flag, Value)
    ).

create_prolog_flag(Flag, Value, Options) :-
    must_be(atom, Flag),
    must_be(list, Options),
    (   memberchk(keep(true), Options), flag_value(user, Flag, _)
    ->  true
    ;   change(user, Flag, Value)
    ).

% A flag keeps the type of its value.
conforming(Old, Value, New) :-
    (   ( Old == true ; Old == false )
    ->  ( boolean(Value, New) -> true ; type_error(bool, Value) )
    ;   New = Value,
        (   atom(Old)
        ->  must_be(atom, Value)
        ;   integer(Old)
        ->  must_be(integer, Value)
        ;   true
        )
    ).

boolean(true, true).
boolean(on, true).
boolean(false, false).
boolean(off, false).

change(Module, Flag, Value) :-
    (   '$module_flags'(Module, Flags), memberchk(Flag-_, Flags)
    ->  ( '$set_module_flag'(Module, Flag, Value) -> true ; domain_error(Flag, Value) )
    ;   assumed(Flag, Assumed), Assumed \== Value
    ->  '$lack_semantics'(set_prolog_flag(Flag, Value))
    ;   '$set_machine_flag'(Flag, Value),
        retractall(changed(Flag, _)),
        assertz(changed(Flag, Value))
    ).

constant(bounded, false).
constant(max_integer, 9223372036854775807).
constant(min_integer, -9223372036854775808).
constant(max_tagged_integer, 72057594037927935).
constant(min_tagged_integer, -72057594037927936).
constant(max_arity, unbounded).
constant(max_procedure_arity, 1024).
constant(max_char_code, 1114111).
constant(integer_rounding_function, toward_zero).
constant(float_max, 1.7976931348623157e308).
constant(float_min, 2.2250738585072014e-308).
constant(address_bits, 64).
constant(dialect, swi).
constant(version, Version) :- '$version'(Version).
constant(version_data, swi(Major, Minor, Patch, [])) :-
    '$version'(Version),
    Major is Version // 10000,
    Minor is Version // 100 mod 100,
    Patch is Version mod 100.
constant(traditional, false).
constant(unix, true).

% The engine works only as these values say.
assumed(iso, false).
assumed(rational_syntax, compatibility).
assumed(float_underflow, ignore).
assumed(float_rounding, to_nearest).
assumed(char_conversion, false).
assumed(var_prefix, false).
assumed(allow_variable_name_as_functor, false).
assumed(allow_dot_in_atom, false).
assumed(protect_static_code, false).
assumed(autoload, true).

% The machine follows these.
settable(occurs_check, false).
settable(prefer_rationals, false).
settable(float_overflow, error).
settable(float_zero_div, error).
settable(float_undefined, error).

harmless(debug, false).
harmless(debug_on_error, true).
harmless(encoding, utf8).
harmless(gc, true).
harmless(generate_debug_info, true).
harmless(last_call_optimisation, true).
harmless(optimise, false).
harmless(optimise_unify, true).
harmless(sandboxed_load, false).
harmless(stack_limit, 1073741824).
harmless(threads, true).
harmless(verbose, normal).
harmless(verbose_load, silent).
harmless(xref, false).

% These describe the process or the installation.
environmental(Flag) :-
    memberchk(Flag, [ arch, associated_file, compiled_at, cpu_count, executable, home, os_argv, pid,
                      posix_shell, resource_database, timezone, tmp_dir, toplevel_goal, tty_control,
                      answer_write_options, debugger_write_options, print_write_options
                    ]).
