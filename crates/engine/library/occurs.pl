:- module(occurs,
          [ contains_term/2, contains_var/2, free_of_term/2, free_of_var/2,
            occurrences_of_term/3, occurrences_of_var/3, sub_term/2, sub_var/2
          ]).
:- use_module(library(aggregate)).

sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    arg(_, Term, Argument),
    sub_term(Part, Argument).

contains_term(Part, Term) :- once(sub_term(Part, Term)).

free_of_term(Part, Term) :- \+ sub_term(Part, Term).

sub_var(Part, Term) :-
    sub_term(Found, Term),
    Found == Part.

contains_var(Part, Term) :- once(sub_var(Part, Term)).

free_of_var(Part, Term) :- \+ sub_var(Part, Term).

occurrences_of_term(Part, Term, Count) :- aggregate_all(count, sub_term(Part, Term), Count).

occurrences_of_var(Part, Term, Count) :- aggregate_all(count, sub_var(Part, Term), Count).
