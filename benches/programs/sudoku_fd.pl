% A Sudoku with 21 clues that propagation alone does not solve, with library(clpfd).

:- use_module(library(clpfd)).

main :-
    findall(Rows, ( clues(Rows), sudoku(Rows) ), [Solution]),
    groups(Solution, Groups),
    forall(member(Group, Groups), msort(Group, [1, 2, 3, 4, 5, 6, 7, 8, 9])).

sudoku(Rows) :-
    append(Rows, Cells),
    Cells ins 1..9,
    groups(Rows, Groups),
    maplist(all_distinct, Groups),
    labeling([ff], Cells).

groups(Rows, Groups) :-
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :-
    boxes(Rows, Boxes).
boxes([[A, B, C|Top], [D, E, F|Middle], [G, H, I|Bottom]|Rows], [Box|Boxes]) :-
    Box = [A, B, C, D, E, F, G, H, I],
    boxes([Top, Middle, Bottom|Rows], Boxes).

% Arto Inkala's puzzle of 2012.
clues([ [8, _, _, _, _, _, _, _, _],
        [_, _, 3, 6, _, _, _, _, _],
        [_, 7, _, _, 9, _, 2, _, _],
        [_, 5, _, _, _, 7, _, _, _],
        [_, _, _, _, 4, 5, 7, _, _],
        [_, _, _, 1, _, _, _, 3, _],
        [_, _, 1, _, _, _, _, 6, 8],
        [_, _, 8, 5, _, _, _, 1, _],
        [_, 9, _, _, _, _, 4, _, _]
      ]).
