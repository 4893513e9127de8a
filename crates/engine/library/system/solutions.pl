% Collecting the answers of a goal.

:- meta_predicate
    findall(?, 0, -), findall(?, 0, -, ?), bagof(?, ^, -), setof(?, ^, -),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

findall(Template, Goal, List) :-
    findall(Template, Goal, List, []).

findall(Template, Goal, List, Tail) :-
    '$open_bag'(Bag),
    (   call(Goal),
        '$add_to_bag'(Bag, Template)
    ;   '$close_bag'(Bag, List, Tail)
    ).

bagof(Template, Quantified, Bag) :-
    '$witness'(Template, Quantified, Goal, Witness),
    (   Witness == []
    ->  findall(Template, Goal, Found),
        Found \== []
    ;   findall(Witness-Template, Goal, Pairs),
        '$group_by_witness'(Pairs, [Group|Groups]),
        '$one_of'(Groups, Group, Witness-Found)
    ),
    Bag = Found.

setof(Template, Goal, Set) :-
    bagof(Template, Goal, Bag),
    sort(Bag, Set).

'$one_of'(_, Chosen, Chosen).
'$one_of'([Next|Others], _, Chosen) :-
    '$one_of'(Others, Next, Chosen).

findnsols(Size, Template, Goal, List) :-
    findnsols(Size, Template, Goal, List, []).

% With count(N) for the size, nb_setarg/3 can change it between two chunks.
findnsols(Size, Template, Goal, List, Tail) :-
    (   nonvar(Size), Size = count(N), integer(N) ->  Limit = Size ;   Limit = count(Size) ),
    arg(1, Limit, First),
    succ(First, _),
    (   First =:= 0
    ->  List = Tail
    ;   copy_term(Template-Goal, Answer-Copy),
        Chunk = chunk(0, []),
        (   '$level'(Level),
            call(Copy),
            '$add_to_chunk'(Chunk, Answer, Count),
            '$has_alternatives_from'(Level, More),
            (   More == true
            ->  arg(1, Limit, Count)
            ;   !
            )
        ;   true
        ),
        '$take_chunk'(Chunk, List, Tail)
    ).

'$add_to_chunk'(Chunk, Answer, Count) :-
    Chunk = chunk(Before, Answers),
    Count is Before+1,
    duplicate_term(Answer, Copy),
    nb_setarg(1, Chunk, Count),
    nb_linkarg(2, Chunk, [Copy|Answers]).

'$take_chunk'(Chunk, List, Tail) :-
    arg(2, Chunk, Answers),
    nb_setarg(1, Chunk, 0),
    nb_setarg(2, Chunk, []),
    '$reverse_onto'(Answers, Tail, List).

'$reverse_onto'([], List, List).
'$reverse_onto'([Item|Items], Tail, List) :-
    '$reverse_onto'(Items, [Item|Tail], List).
