:- module(random,
          [ maybe/0, maybe/1, maybe/2, random/1, random/3, random_between/3, random_member/2,
            random_numlist/4, random_perm2/4, random_permutation/2, random_select/3,
            random_subseq/3, randseq/3, randset/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(pairs)).

random(X) :- X is random_float.

random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    X is Low+random(High-Low+1).

random(Low, High, X) :-
    must_be(number, Low),
    must_be(number, High),
    (   integer(Low),
        integer(High)
    ->  X is Low+random(High-Low)
    ;   X is Low+(High-Low)*random_float
    ).

maybe :- random(2) =:= 0.

maybe(Probability) :-
    must_be(between(0.0, 1.0), Probability),
    random_float < Probability.

maybe(Wins, Draws) :-
    must_be(nonneg, Wins),
    must_be(nonneg, Draws),
    (   Wins =< Draws
    ->  random(Draws) < Wins
    ;   domain_error(not_less_than_zero, Draws-Wins)
    ).

random_member(X, List) :-
    (   is_list(List)
    ->  true
    ;   '$version'(Version), Version >= 90306
    ->  '$unstable',
        length(List, _)
    ;   must_be(list, List)
    ),
    random_index(List, Index),
    nth0(Index, List, X).

random_select(X, List, Rest) :-
    (   is_list(List)
    ->  random_index(List, Index)
    ;   is_list(Rest)
    ->  random_index([X|Rest], Index)
    ;   must_be(list, List)
    ),
    nth0(Index, List, X, Rest).

random_index(List, Index) :-
    length(List, Length),
    Length > 0,
    Index is random(Length).

random_permutation(List, Shuffled) :-
    (   is_list(List)
    ->  shuffle(List, Shuffled)
    ;   is_list(Shuffled)
    ->  shuffle(Shuffled, List)
    ;   must_be(list, List)
    ).

shuffle(List, Shuffled) :-
    map_list_to_pairs(random_key, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key(_, Key) :- random(Key).

random_subseq(List, Taken, Left) :-
    (   is_list(List)
    ->  partition(by_chance(0.5), List, Taken, Left)
    ;   '$lacking'(random_subseq/3)
    ).

random_numlist(Probability, Low, High, Numbers) :-
    must_be(between(0.0, 1.0), Probability),
    findall(N, ( between(Low, High, N), maybe(Probability) ), Numbers).

by_chance(Probability, _) :- maybe(Probability).

random_perm2(A, B, X, Y) :- ( maybe -> X-Y = A-B ; X-Y = B-A ).

randset(Count, High, Set) :-
    must_be(nonneg, Count),
    Count =< High,
    draw(Count, High, [], Set).

% Takes each number from High downwards with the chance that keeps all sets equally likely.
draw(0, _, Drawn, Set) :- !, Set = Drawn.
draw(Count, High, Drawn, Set) :-
    Lower is High-1,
    (   random(High) < Count
    ->  Fewer is Count-1,
        draw(Fewer, Lower, [High|Drawn], Set)
    ;   draw(Count, Lower, Drawn, Set)
    ).

randseq(Count, High, Sequence) :-
    randset(Count, High, Set),
    shuffle(Set, Sequence).
