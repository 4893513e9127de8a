:- module(terms,
          [ foldsubterms/4, foldsubterms/5, mapargs/3, mapsubterms/3, mapsubterms_var/3,
            same_functor/2, same_functor/3, same_functor/4, subsumes/2, subsumes_chk/2, variant/2
          ]).
:- use_module(library(apply)).
:- meta_predicate
    foldsubterms(3, +, +, -), foldsubterms(4, +, ?, +, -), mapargs(2, ?, ?),
    mapsubterms(2, ?, ?), mapsubterms_var(2, ?, ?).

variant(X, Y) :- X =@= Y.

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

subsumes(General, Specific) :-
    subsumes_term(General, Specific),
    General = Specific.

same_functor(X, Y) :- same_functor(X, Y, _, _).

same_functor(X, Y, Arity) :- same_functor(X, Y, _, Arity).

same_functor(X, Y, Name, Arity) :-
    (   nonvar(X)
    ->  functor(X, Name, Arity),
        functor(Y, Name, Arity)
    ;   functor(Y, Name, Arity),
        functor(X, Name, Arity)
    ).

mapargs(Goal, X, Y) :-
    paired_arguments(X, Y, Xs, Ys),
    maplist(Goal, Xs, Ys).

paired_arguments(X, Y, Xs, Ys) :-
    same_functor(X, Y),
    X =.. [_|Xs],
    Y =.. [_|Ys].

mapsubterms(Goal, Term, Mapped) :- foldsubterms(map_bound(Goal), Term, Mapped, none, _).

map_bound(Goal, Term, Mapped, State, State) :-
    nonvar(Term),
    call(Goal, Term, Mapped).

mapsubterms_var(Goal, Term, Mapped) :- foldsubterms(map_any(Goal), Term, Mapped, none, _).

map_any(Goal, Term, Mapped, State, State) :- call(Goal, Term, Mapped).

foldsubterms(Goal, Term, Start, End) :- foldsubterms(fold_only(Goal), Term, _, Start, End).

fold_only(Goal, Term, _, Start, End) :- call(Goal, Term, Start, End).

% The subterms of a proper list are its elements, not its tails.
foldsubterms(Goal, Term, Mapped, Start, End) :-
    (   call(Goal, Term, Mapped, Start, End)
    ->  true
    ;   is_list(Term)
    ->  foldl(foldsubterms(Goal), Term, Mapped, Start, End)
    ;   compound(Term)
    ->  paired_arguments(Term, Mapped, Arguments, Results),
        foldl(foldsubterms(Goal), Arguments, Results, Start, End)
    ;   Mapped = Term,
        End = Start
    ).
