% A deterministic finite automaton over x and y. It accepts one x followed by any number of y.

%!  accept(+Word).
accept(Word) :-
    initial(State),
    accepts_from(Word, State).

accepts_from([], State) :- accepting(State).
accepts_from([Letter|Word], State) :-
    edge(State, Letter, Next),
    accepts_from(Word, Next).

initial(waiting).

accepting(seen_x).

edge(waiting, x, seen_x).
edge(waiting, y, stuck).
edge(seen_x, x, stuck).
edge(seen_x, y, seen_x).
edge(stuck, x, stuck).
edge(stuck, y, stuck).
