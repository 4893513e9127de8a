% Turns the rows of a matrix, given as a list of lists, into its columns.

%!  transpose(+Rows, ?Columns).
transpose(Rows, []) :- all_empty(Rows).
transpose(Rows, [Column|Columns]) :-
    first_column(Rows, Column, Shorter),
    transpose(Shorter, Columns).

all_empty([]).
all_empty([[]|Rows]) :- all_empty(Rows).

first_column([], [], []).
first_column([[Cell|Cells]|Rows], [Cell|Column], [Cells|Shorter]) :-
    first_column(Rows, Column, Shorter).
