:- module(lists,
          [ append/2, append/3, clumped/2, delete/3, flatten/2, intersection/3, is_set/1,
            last/2, list_to_set/2, max_list/2, max_member/2, max_member/3, member/2,
            min_list/2, min_member/2, min_member/3, nextto/3, nth0/3, nth0/4, nth1/3, nth1/4,
            numlist/3, permutation/2, prefix/2, proper_length/2, reverse/2, same_length/2,
            select/3, select/4, selectchk/3, selectchk/4, subseq/3, subset/2, subtract/3,
            sum_list/2, union/3
          ]).
:- use_module(library(error)).
:- meta_predicate max_member(2, -, +), min_member(2, -, +).

% Helpers that take the tail first leave no choice point on the last element.
member(X, [Head|Tail]) :- member_from(Tail, Head, X).

member_from(_, X, X).
member_from([Head|Tail], _, X) :- member_from(Tail, Head, X).

append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- append(Front, Back, Whole).

append(Lists, Whole) :-
    must_be(list, Lists),
    append_each(Lists, Whole).

append_each([], []).
append_each([List|Lists], Whole) :-
    append(List, Rest, Whole),
    append_each(Lists, Rest).

prefix(Front, Whole) :- append(Front, _, Whole).

select(X, [Head|Tail], Rest) :- select_from(Tail, Head, X, Rest).

select_from(Tail, X, X, Tail).
select_from([Next|Tail], Head, X, [Head|Rest]) :- select_from(Tail, Next, X, Rest).

selectchk(X, List, Rest) :- select(X, List, Found), !, Rest = Found.

select(Old, Olds, New, News) :- replace_one(Olds, Old, New, News).

replace_one([Old|Tail], Old, New, [New|Tail]).
replace_one([X|Olds], Old, New, [X|News]) :- replace_one(Olds, Old, New, News).

selectchk(Old, Olds, New, News) :- replace_one(Olds, Old, New, News), !.

nextto(X, Y, [X, Y|_]).
nextto(X, Y, [_|Tail]) :- nextto(X, Y, Tail).

delete([], _, []).
delete([X|Xs], Unwanted, Kept) :-
    (   X \= Unwanted
    ->  Kept = [X|Rest]
    ;   Kept = Rest
    ),
    delete(Xs, Unwanted, Rest).

nth0(Index, List, X) :- nth(Index, 0, List, X).

nth1(Index, List, X) :- nth(Index, 1, List, X).

nth(Index, Base, List, X) :-
    (   var(Index)
    ->  List = [Head|Tail],
        position(Tail, Head, X, Base, Index)
    ;   must_be(integer, Index),
        Index >= Base,
        element_at(Index, Base, List, X)
    ).

element_at(Index, Here, [Head|Tail], X) :-
    (   Index =:= Here
    ->  X = Head
    ;   Next is Here+1,
        element_at(Index, Next, Tail, X)
    ).

position(_, X, X, Index, Index).
position([Head|Tail], _, X, Here, Index) :-
    Next is Here+1,
    position(Tail, Head, X, Next, Index).

nth0(Index, List, X, Rest) :-
    (   var(Index)
    ->  take_any(List, X, Rest, 0, Index)
    ;   must_be(nonneg, Index),
        take_at(Index, 0, List, X, Rest)
    ).

nth1(Index, List, X, Rest) :-
    (   var(Index)
    ->  take_any(List, X, Rest, 1, Index)
    ;   must_be(positive_integer, Index),
        take_at(Index, 1, List, X, Rest)
    ).

take_any([X|Rest], X, Rest, Index, Index).
take_any([Head|Tail], X, [Head|Rest], Here, Index) :-
    Next is Here+1,
    take_any(Tail, X, Rest, Next, Index).

take_at(Index, Here, [Head|Tail], X, Rest) :-
    (   Index =:= Here
    ->  X = Head,
        Rest = Tail
    ;   Rest = [Head|Others],
        Next is Here+1,
        take_at(Index, Next, Tail, X, Others)
    ).

last([Head|Tail], Last) :- last_from(Tail, Head, Last).

last_from([], Last, Last).
last_from([Head|Tail], _, Last) :- last_from(Tail, Head, Last).

proper_length(List, Length) :-
    is_list(List),
    length(List, Found),
    Length = Found.

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

% The result is also walked cell by cell, so the search ends when only the result is known.
reverse(List, Reversed) :- reverse_onto(List, Reversed, [], Reversed).

reverse_onto([], [], Reversed, Reversed).
reverse_onto([X|Xs], [_|Cells], Seen, Reversed) :- reverse_onto(Xs, Cells, [X|Seen], Reversed).

permutation(Xs, Ys) :-
    (   is_list(Xs)
    ->  must_be(list_or_partial_list, Ys)
    ;   is_list(Ys)
    ->  must_be(list_or_partial_list, Xs)
    ;   is_of_type(list_or_partial_list, Xs),
        is_of_type(list_or_partial_list, Ys)
    ->  true
    ;   must_be(list, Xs)
    ),
    (   is_list(Ys)
    ->  same_length(Ys, Xs)
    ;   same_length(Xs, Ys)
    ),
    arrange(Xs, Ys).

% As in SWI-Prolog, a choice point stays after the last answer.
arrange([], []).
arrange(Xs, [Y|Ys]) :-
    select(Y, Xs, Rest),
    arrange(Rest, Ys).

flatten(Nested, Flat) :-
    leaves(Nested, Leaves, []),
    Flat = Leaves.

leaves(Term, Leaves, End) :-
    (   var(Term)
    ->  Leaves = [Term|End]
    ;   Term = []
    ->  Leaves = End
    ;   Term = [Head|Tail]
    ->  leaves(Head, Leaves, Middle),
        leaves(Tail, Middle, End)
    ;   Leaves = [Term|End]
    ).

clumped([], []).
clumped([X|Xs], [X-Count|Runs]) :-
    run_length(Xs, X, 1, Count, Rest),
    clumped(Rest, Runs).

run_length(List, X, Seen, Count, Rest) :-
    (   List = [Y|Ys],
        X == Y
    ->  More is Seen+1,
        run_length(Ys, X, More, Count, Rest)
    ;   Count = Seen,
        Rest = List
    ).

subseq(List, Taken, Left) :-
    (   ( is_list(List) ; is_list(Taken), is_list(Left) )
    ->  deal(List, Taken, Left)
    ;   forall(member(Part, [List, Taken, Left]), must_be(list_or_partial_list, Part)),
        instantiation_error(List)
    ).

deal([], [], []).
deal([X|Xs], Taken, [X|Left]) :- deal(Xs, Taken, Left).
deal([X|Xs], [X|Taken], Left) :- deal(Xs, Taken, Left).

max_member(Max, List) :- max_member(@=<, Max, List).

min_member(Min, List) :- min_member(@=<, Min, List).

max_member(AtMost, Max, [X|Xs]) => greatest(Xs, AtMost, X, Max).
max_member(_, _, []) => fail.

greatest([], _, Best, Max) => Max = Best.
greatest([X|Xs], AtMost, Best, Max) =>
    (   call(AtMost, X, Best)
    ->  greatest(Xs, AtMost, Best, Max)
    ;   greatest(Xs, AtMost, X, Max)
    ).

min_member(AtMost, Min, [X|Xs]) => least(Xs, AtMost, X, Min).
min_member(_, _, []) => fail.

least([], _, Best, Min) => Min = Best.
least([X|Xs], AtMost, Best, Min) =>
    (   call(AtMost, Best, X)
    ->  least(Xs, AtMost, Best, Min)
    ;   least(Xs, AtMost, X, Min)
    ).

sum_list(Numbers, Sum) :- sum_list(Numbers, 0, Sum).

sum_list([], Total, Sum) => Sum = Total.
sum_list([N|Ns], Total, Sum) =>
    Next is Total+N,
    sum_list(Ns, Next, Sum).

max_list([], _) => fail.
max_list([N|Ns], Max) => max_list(Ns, N, Max).

max_list([], Best, Max) => Max = Best.
max_list([N|Ns], Best, Max) =>
    Next is max(N, Best),
    max_list(Ns, Next, Max).

min_list([], _) => fail.
min_list([N|Ns], Min) => min_list(Ns, N, Min).

min_list([], Best, Min) => Min = Best.
min_list([N|Ns], Best, Min) =>
    Next is min(N, Best),
    min_list(Ns, Next, Min).

numlist(Low, High, Numbers) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    count_up(Low, High, Numbers).

count_up(N, High, [N|Numbers]) :-
    (   N =:= High
    ->  Numbers = []
    ;   Next is N+1,
        count_up(Next, High, Numbers)
    ).

is_set(List) :-
    is_list(List),
    sort(List, Distinct),
    same_length(List, Distinct).

list_to_set(List, Set) :-
    must_be(list, List),
    numbered(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    numbered_elements(InOrder, Set).

numbered([], _, []).
numbered([X|Xs], N, [X-N|Pairs]) :-
    Next is N+1,
    numbered(Xs, Next, Pairs).

numbered_elements([], []).
numbered_elements([X-_|Pairs], [X|Xs]) :- numbered_elements(Pairs, Xs).

intersection([], _, Common) => Common = [].
intersection([X|Xs], Ys, Common) =>
    (   memberchk(X, Ys)
    ->  Common = [X|Rest]
    ;   Common = Rest
    ),
    intersection(Xs, Ys, Rest).

union([], Ys, All) => All = Ys.
union([X|Xs], Ys, All) =>
    (   memberchk(X, Ys)
    ->  All = Rest
    ;   All = [X|Rest]
    ),
    union(Xs, Ys, Rest).

subtract([], _, Kept) => Kept = [].
subtract([X|Xs], Ys, Kept) =>
    (   memberchk(X, Ys)
    ->  Kept = Rest
    ;   Kept = [X|Rest]
    ),
    subtract(Xs, Ys, Rest).

subset([], _) => true.
subset([X|Xs], Ys) =>
    memberchk(X, Ys),
    subset(Xs, Ys).
