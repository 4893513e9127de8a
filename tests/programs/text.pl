%expect initials("", Initials)

initials(Name, Initials) :-
    split_string(Name, " ", "", Words),
    exclude(==(""), Words, Kept),
    maplist(initial, Kept, Letters),
    atomic_list_concat(Letters, '.', Initials).

initial(Word, Letter) :-
    sub_atom(Word, 0, 1, _, First),
    (   char_type(First, alpha)
    ->  upcase_atom(First, Letter)
    ;   Letter = ?
    ).
