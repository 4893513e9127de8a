% Scryer Prolog's name for CLP(FD), with its conditions for if_/3.

:- module(clpz, [op(150, fx, #), (#=)/3, (#<)/3, clpz_t/2]).
:- reexport(library(clpfd)).

#=(X, Y, Truth) :- clpz_t(X #= Y, Truth).

#<(X, Y, Truth) :- clpz_t(X #< Y, Truth).

clpz_t(Constraint, Truth) :-
    Constraint #<==> Bit,
    bit_truth(Bit, Truth).

bit_truth(0, false).
bit_truth(1, true).
