% Reverses a list with an accumulator, and checks at each step that the accumulator is a list.

%!  rev(+List, ?Reversed).
rev(List, Reversed) :- stack_onto(List, [], Reversed).

stack_onto([], Stack, Stack).
stack_onto([Item|Items], Stack, Reversed) :-
    well_formed(Stack),
    stack_onto(Items, [Item|Stack], Reversed).

well_formed([]).
well_formed([_|Items]) :- well_formed(Items).
