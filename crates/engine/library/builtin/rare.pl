% Built-ins that few programs call, kept here so that they cost nothing at the start.
:- module('$rare',
          [ is_most_general_term/1, copy_term/4, copy_term_nat/4, prolog_current_choice/1,
            prolog_cut_to/1, debug/0, nodebug/0, notrace/0
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).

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
    term_variables(Chosen, Renamed),
    term_variables(Renamed-Term, All),
    append(Renamed, Kept, All),
    copy_term(Kept-Chosen-Term, Kept-ChosenCopy-TermCopy).

copy_term_nat(Chosen, Term, ChosenCopy, TermCopy) :-
    copy_term(Chosen, Term, ChosenCopy, TermCopy).

prolog_current_choice(Choice) :- '$level'(Choice).

prolog_cut_to(Choice) :-
    must_be(integer, Choice),
    '$cut'(Choice).

% The engine has no debugger, so its mode is only a flag.
debug :- set_prolog_flag(debug, true).

nodebug :- set_prolog_flag(debug, false).

notrace.
