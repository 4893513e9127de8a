%expect setup(reset_state)
%expect cleanup(reset_state)
%expect after push
%expect findall(item(A), item(A), Facts)
%expect assertz(user:size(0))
%expect nb_delete(last)

:- dynamic item/1, size/1.

size(0).

%!  push(+Item:integer) is det.
push(Item) :-
    asserta(item(Item)),
    nb_setval(last, Item),
    resize(1).

%!  pop(-Item:integer) is semidet.
pop(Item) :-
    retract(item(Item)),
    !,
    resize(-1).

resize(Change) :-
    retract(size(Old)),
    New is Old + Change,
    assertz(size(New)).
