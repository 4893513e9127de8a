% Puts an item at the end of a list, and then looks up the last element of the result.

%!  applast(+List, +Item, ?Last).
applast(List, Item, Last) :-
    joined(List, [Item], Longer),
    ends_with(Longer, Last).

joined([], Back, Back).
joined([Item|Front], Back, [Item|Whole]) :- joined(Front, Back, Whole).

ends_with([Last], Last).
ends_with([_|Items], Last) :- ends_with(Items, Last).
