:- module(apply,
          [ convlist/3, exclude/3, foldl/4, foldl/5, foldl/6, foldl/7, include/3, maplist/2,
            maplist/3, maplist/4, maplist/5, partition/4, partition/5, scanl/4, scanl/5,
            scanl/6, scanl/7
          ]).
:- use_module(library(error)).
:- meta_predicate
    convlist(2, +, -), exclude(1, +, -), include(1, +, -),
    partition(1, +, -, -), partition(2, +, -, -, -),
    maplist(1, ?), maplist(2, ?, ?), maplist(3, ?, ?, ?), maplist(4, ?, ?, ?, ?),
    foldl(3, +, +, -), foldl(4, +, +, +, -), foldl(5, +, +, +, +, -), foldl(6, +, +, +, +, +, -),
    scanl(3, +, +, -), scanl(4, +, +, +, -), scanl(5, +, +, +, +, -), scanl(6, +, +, +, +, +, -).

include(Test, List, Kept) :- keep_if(List, Test, Kept).

keep_if([], _, []).
keep_if([X|Xs], Test, Kept) :-
    (   call(Test, X)
    ->  Kept = [X|Rest]
    ;   Kept = Rest
    ),
    keep_if(Xs, Test, Rest).

exclude(Test, List, Kept) :- drop_if(List, Test, Kept).

drop_if([], _, []).
drop_if([X|Xs], Test, Kept) :-
    (   call(Test, X)
    ->  Kept = Rest
    ;   Kept = [X|Rest]
    ),
    drop_if(Xs, Test, Rest).

convlist(Goal, List, Results) :- convert(List, Goal, Results).

convert([], _, []).
convert([X|Xs], Goal, Results) :-
    (   call(Goal, X, Y)
    ->  Results = [Y|Rest]
    ;   Results = Rest
    ),
    convert(Xs, Goal, Rest).

partition(Test, List, Passed, Failed) :- split(List, Test, Passed, Failed).

split([], _, [], []).
split([X|Xs], Test, Passed, Failed) :-
    (   call(Test, X)
    ->  Passed = [X|Rest],
        split(Xs, Test, Rest, Failed)
    ;   Failed = [X|Rest],
        split(Xs, Test, Passed, Rest)
    ).

partition(Compare, List, Less, Equal, Greater) :- split(List, Compare, Less, Equal, Greater).

split([], _, [], [], []).
split([X|Xs], Compare, Less, Equal, Greater) :-
    call(Compare, X, Order),
    (   Order = (<)
    ->  Less = [X|Rest],
        split(Xs, Compare, Rest, Equal, Greater)
    ;   Order = (=)
    ->  Equal = [X|Rest],
        split(Xs, Compare, Less, Rest, Greater)
    ;   Order = (>)
    ->  Greater = [X|Rest],
        split(Xs, Compare, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

maplist(Goal, As) :- map(As, Goal).

map([], _).
map([A|As], Goal) :-
    call(Goal, A),
    map(As, Goal).

maplist(Goal, As, Bs) :- map(As, Bs, Goal).

map([], [], _).
map([A|As], [B|Bs], Goal) :-
    call(Goal, A, B),
    map(As, Bs, Goal).

maplist(Goal, As, Bs, Cs) :- map(As, Bs, Cs, Goal).

map([], [], [], _).
map([A|As], [B|Bs], [C|Cs], Goal) :-
    call(Goal, A, B, C),
    map(As, Bs, Cs, Goal).

maplist(Goal, As, Bs, Cs, Ds) :- map(As, Bs, Cs, Ds, Goal).

map([], [], [], [], _).
map([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :-
    call(Goal, A, B, C, D),
    map(As, Bs, Cs, Ds, Goal).

foldl(Goal, As, Start, End) :- fold(As, Goal, Start, End).

fold([], _, End, End).
fold([A|As], Goal, State, End) :-
    call(Goal, A, State, Next),
    fold(As, Goal, Next, End).

foldl(Goal, As, Bs, Start, End) :- fold(As, Bs, Goal, Start, End).

fold([], [], _, End, End).
fold([A|As], [B|Bs], Goal, State, End) :-
    call(Goal, A, B, State, Next),
    fold(As, Bs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Start, End) :- fold(As, Bs, Cs, Goal, Start, End).

fold([], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], Goal, State, End) :-
    call(Goal, A, B, C, State, Next),
    fold(As, Bs, Cs, Goal, Next, End).

foldl(Goal, As, Bs, Cs, Ds, Start, End) :- fold(As, Bs, Cs, Ds, Goal, Start, End).

fold([], [], [], [], _, End, End).
fold([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, State, End) :-
    call(Goal, A, B, C, D, State, Next),
    fold(As, Bs, Cs, Ds, Goal, Next, End).

scanl(Goal, As, Start, [Start|States]) :- scan(As, Goal, Start, States).

scan([], _, _, []).
scan([A|As], Goal, State, [Next|States]) :-
    call(Goal, A, State, Next),
    scan(As, Goal, Next, States).

scanl(Goal, As, Bs, Start, [Start|States]) :- scan(As, Bs, Goal, Start, States).

scan([], [], _, _, []).
scan([A|As], [B|Bs], Goal, State, [Next|States]) :-
    call(Goal, A, B, State, Next),
    scan(As, Bs, Goal, Next, States).

scanl(Goal, As, Bs, Cs, Start, [Start|States]) :- scan(As, Bs, Cs, Goal, Start, States).

scan([], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], Goal, State, [Next|States]) :-
    call(Goal, A, B, C, State, Next),
    scan(As, Bs, Cs, Goal, Next, States).

scanl(Goal, As, Bs, Cs, Ds, Start, [Start|States]) :- scan(As, Bs, Cs, Ds, Goal, Start, States).

scan([], [], [], [], _, _, []).
scan([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, State, [Next|States]) :-
    call(Goal, A, B, C, D, State, Next),
    scan(As, Bs, Cs, Ds, Goal, Next, States).
