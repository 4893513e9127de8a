:- module(gensym, [gensym/2, reset_gensym/0, reset_gensym/1]).
:- dynamic issued/2.

gensym(Base, Atom) :-
    atom_concat(Base, '', Key),
    (   retract(issued(Key, Last))
    ->  N is Last+1
    ;   N = 1
    ),
    assertz(issued(Key, N)),
    atom_concat(Base, N, Atom).

reset_gensym :- retractall(issued(_, _)).

reset_gensym(Base) :-
    atom_concat(Base, '', Key),
    retractall(issued(Key, _)).
