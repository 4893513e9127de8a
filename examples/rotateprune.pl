% Swaps the branches of any nodes of a binary tree, then cuts the tree off at each node labelled 0.

%!  rp(+Tree, ?Result).
rp(Tree, Result) :-
    shuffled(Tree, Shuffled),
    trimmed(Shuffled, Result).

shuffled(tip(Label), tip(Label)).
shuffled(fork(Label, Left0, Right0), fork(Label, Left, Right)) :-
    shuffled(Left0, Left),
    shuffled(Right0, Right).
shuffled(fork(Label, Left0, Right0), fork(Label, Right, Left)) :-
    shuffled(Left0, Left),
    shuffled(Right0, Right).

trimmed(tip(Label), tip(Label)).
trimmed(fork(0, _, _), tip(0)).
trimmed(fork(s(N), Left0, Right0), fork(s(N), Left, Right)) :-
    trimmed(Left0, Left),
    trimmed(Right0, Right).
