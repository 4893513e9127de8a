% Once the first test has made SWI-Prolog index the second argument, it leaves a choice point in the other.
%reject true(Kind == fruit)

%!  of_kind(+Kind:oneof([fruit,tree]), -Thing) is nondet.
of_kind(Kind, Thing) :- kind(Thing, Kind).

%!  apple(-Kind) is det.
apple(Kind) :- Kind = fruit, kind(apple, Kind).

kind(apple, fruit).
kind(oak, tree).
kind(pear, fruit).
kind(stone, mineral).
