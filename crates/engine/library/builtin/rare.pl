% Built-ins that few programs call, kept here so that they cost nothing at the start.
:- module('$rare',
          [ is_most_general_term/1, copy_term/4, copy_term_nat/4, prolog_current_choice/1,
            prolog_cut_to/1, debug/0, nodebug/0, notrace/0, notrace/1, tracing/0, sig_atomic/1,
            (dynamic)/2, rule/2, rule/3, copy_predicate_clauses/2, redefine_system_predicate/1,
            compiling/0, trim_heap/0, set_prolog_stack/2, float_class/2, '$sig_atomic'/1,
            '$filled_array'/4
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate
    notrace(0), sig_atomic(0), '$sig_atomic'(0), dynamic(:, +), rule(:, -), rule(:, -, ?),
    copy_predicate_clauses(:, :).

is_most_general_term(Term) :-
    (   is_list(Term)
    ->  term_variables(Term, Variables),
        Variables == Term
    ;   compound(Term)
    ->  Term \= [_|_],
        compound_name_arguments(Term, _, Arguments),
        is_most_general_term(Arguments)
    ;   atom(Term)
    ).

% Only the variables in Chosen are renamed.
copy_term(Chosen, Term, ChosenCopy, TermCopy) :-
    term_variables(Chosen, Variables),
    include(attvar, Variables, Attributed),
    maplist(get_attrs, Attributed, Attributes),
    '$copy_chosen'(Chosen, t(Attributed, Attributes, Chosen, Term), t(Fresh, Copies, Left, Right)),
    maplist(put_attrs, Fresh, Copies),
    ChosenCopy-TermCopy = Left-Right.

copy_term_nat(Chosen, Term, ChosenCopy, TermCopy) :-
    '$copy_chosen'(Chosen, Chosen-Term, ChosenCopy-TermCopy).

prolog_current_choice(Choice) :- '$level'(Choice).

prolog_cut_to(Choice) :-
    must_be(integer, Choice),
    '$cut'(Choice).

% The engine has no debugger, so its mode is only a flag.
debug :- set_prolog_flag(debug, true).

nodebug :- set_prolog_flag(debug, false).

notrace.

notrace(Goal) :- once(Goal).

tracing :- fail.

% Nor has it signals, saved states, or stacks to tune.
sig_atomic(Goal) :- once(Goal).

'$sig_atomic'(Goal) :- once(Goal).

compiling :- fail.

trim_heap.

set_prolog_stack(_, _).

dynamic(Module:Indicators, Options) :-
    must_be(list, Indicators),
    must_be(list, Options),
    dynamic(Module:Indicators),
    forall(member(Option, Options), declare(Option, Module:Indicators)).

declare(multifile(true), Indicators) :- !, multifile(Indicators).
declare(discontiguous(true), Indicators) :- !, discontiguous(Indicators).
declare(volatile(true), Indicators) :- !, volatile(Indicators).
declare(thread(local), Indicators) :- !, thread_local(Indicators).
declare(_, _).

% A module may define any name but those of the standard, with or without this.
redefine_system_predicate(Qualified) :-
    strip_module(Qualified, _, Head),
    must_be(callable, Head),
    ( predicate_property(system:Head, iso) -> '$lacking'(redefine_system_predicate/1) ; true ).

rule(Head, Rule) :-
    general_head(Head, General),
    clause(General, Body),
    as_rule(General, Body, Rule).

rule(Head, Rule, Reference) :-
    ( var(Reference) -> general_head(Head, General) ; '$lacking'(rule/3) ),
    clause(General, Body, Reference),
    as_rule(General, Body, Rule).

% The head only names the predicate. clause/2 does not tell a guard from a body.
general_head(Module:Head, Module:General) :-
    must_be(callable, Head),
    functor(Head, Name, Arity),
    functor(General, Name, Arity),
    ( predicate_property(Module:General, ssu) -> '$lacking'(rule/2) ; true ).

as_rule(_:Head, Body, Rule) :-
    ( Body == true -> Rule = Head ; Rule = (Head :- Body) ).

copy_predicate_clauses(Source:From, Target:To) :-
    (   From = Name/Arity, To = NewName/Arity, ground(From-To), current_predicate(Source:From)
    ->  length(Arguments, Arity),
        Head =.. [Name|Arguments],
        NewHead =.. [NewName|Arguments],
        dynamic(Target:To),
        forall(clause(Source:Head, Body), assertz(Source:(Target:NewHead :- Body)))
    ;   '$lacking'(copy_predicate_clauses/2)
    ).

float_class(Float, Class) :-
    must_be(float, Float),
    (   Float =\= Float -> Class = nan
    ;   ( Float =:= inf ; Float =:= -inf ) -> Class = infinite
    ;   Float =:= 0 -> Class = zero
    ;   abs(Float) < 2.2250738585072014e-308 -> Class = subnormal
    ;   Class = normal
    ).

% SWI-Prolog's libraries use this.
'$filled_array'(Array, Name, Arity, Value) :-
    length(Arguments, Arity),
    maplist(=(Value), Arguments),
    compound_name_arguments(Array, Name, Arguments).
