:- module(backward_compatibility,
          [ checklist/2, concat/3, concat_atom/2, concat_atom/3, flush/0, free_variables/2,
            hash_term/2, merge/3, merge_set/3, proper_list/1, string_to_atom/2,
            string_to_list/2, sublist/3, substring/4, sumlist/2, write_ln/1
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(ordsets)).
:- meta_predicate checklist(1, +), sublist(1, +, ?).

checklist(Test, List) :- maplist(Test, List).

sublist(Test, List, Kept) :- once(include(Test, List, Kept)).

sumlist(Numbers, Sum) :- sum_list(Numbers, Sum).

proper_list(List) :- is_list(List).

concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

concat_atom([Front, Back], Whole) :- !, atom_concat(Front, Back, Whole).
concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).

concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).

string_to_atom(String, Atom) :- atom_string(Atom, String).

string_to_list(String, Codes) :- string_codes(String, Codes).

substring(String, Start, Length, Part) :-
    Before is Start-1,
    sub_string(String, Before, Length, _, Part).

free_variables(Term, Variables) :- term_variables(Term, Variables).

hash_term(Term, Hash) :- term_hash(Term, Hash).

flush :- flush_output.

write_ln(Term) :- writeln(Term).

merge_set(Xs, Ys, Union) :- once(ord_union(Xs, Ys, Union, _)).

merge([], Ys, Ys) :- !.
merge(Xs, [], Xs) :- !.
merge([X|Xs], [Y|Ys], [Least|Merged]) :-
    (   X @=< Y
    ->  Least = X,
        merge(Xs, [Y|Ys], Merged)
    ;   Least = Y,
        merge([X|Xs], Ys, Merged)
    ).
