:- module(sort, [predsort/3]).
:- use_module(library(error)).
:- meta_predicate predsort(3, +, -).

predsort(Compare, List, Sorted) :-
    (   is_list(List)
    ->  length(List, Length)
    ;   var(List)
    ->  instantiation_error(List)
    ;   existence_error(type, List)
    ),
    sort_first(Length, Compare, List, _, Result),
    Sorted = Result.

sort_first(0, _, List, List, []) :- !.
sort_first(1, _, [X|Rest], Rest, [X]) :- !.
sort_first(2, Compare, [X, Y|Rest], Rest, Sorted) :- !,
    % The one comparison whose other answers stay open.
    call(Compare, Order, X, Y),
    merge_step(Order, X, [], Y, [], Compare, Sorted).
sort_first(Count, Compare, List, Rest, Sorted) :-
    Front is Count//2,
    Back is Count-Front,
    sort_first(Front, Compare, List, Middle, Xs),
    sort_first(Back, Compare, Middle, Rest, Ys),
    merge(Xs, Ys, Compare, Sorted).

merge([], Ys, _, Ys) :- !.
merge(Xs, [], _, Xs) :- !.
merge([X|Xs], [Y|Ys], Compare, Merged) :-
    call(Compare, Order, X, Y),
    !,
    merge_step(Order, X, Xs, Y, Ys, Compare, Merged).

merge_step(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- merge(Xs, [Y|Ys], Compare, Merged).
merge_step(=, X, Xs, _, Ys, Compare, Merged) :- merge([X|Xs], Ys, Compare, Merged).
merge_step(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- merge([X|Xs], Ys, Compare, Merged).
