%case a stack is built by its own predicates
%complete
%has new_stack(
%lacks top(stack(
:- module(stack, [new_stack/1, put/3, top/2]).
%! new_stack(-Stack) is det.
new_stack(stack([], 0)).
%! put(+Item, +Stack0, -Stack) is det.
put(Item, stack(Items, N), stack([Item|Items], M)) :- M is N + 1.
%! top(+Stack, -Item) is semidet.
top(stack([Item|_], _), Item).

%case a table that changes in place is filled before it is read
%complete
%has new_tally(
%has after new_tally and bump
:- module(tally, [new_tally/1, bump/1, is_high/1]).
%! new_tally(-Tally) is det.
new_tally(tally(count(0))).
%! bump(+Tally) is det.
bump(Tally) :- Tally = tally(count(N)), M is N + 1, setarg(1, Tally, count(M)).
%! is_high(+Tally) is semidet.
is_high(tally(count(N))) :- N > 2.

%case the form of an output chooses the clause
%complete
%has weight(
%has ,kilos(
:- module(weights, [weight/2]).
weight(Grams, grams(Grams)) :- !.
weight(Grams, kilos(Kilos)) :- Kilos is Grams // 1000.

%case facts that no call writes are solved for
%complete
%has assertz(
:- module(store, [is_low/1]).
:- dynamic stock/2.
%! is_low(+Item:atom) is semidet.
is_low(Item) :- stock(Item, Count), Count < -40.

%case a lazy list is asserted on its first elements
%complete
%has prefix(
:- module(counting, [from/2]).
%! from(+N:integer, -List) is det.
from(N, List) :- freeze(List, (List = [N|Rest], M is N + 1, from(M, Rest))).

%case a rule that looks ahead gets text left over
%complete
:- module(words, [before_stop//0]).
before_stop, [stop] --> [stop].

%case a private clause that no export reaches is called as the module calls it
%complete
%has label(square
:- module(shapes, [describe/2]).
describe(Side, Text) :- integer(Side), label(circle(Side), Text).
label(circle(_), round).
label(square(_), angular).

%case an error that the program throws is a test, and one that a built-in raises on nonsense is not
%complete
%has raises domain_error
%lacks type_error
half(N, _) :- N mod 2 =:= 1, domain_error(even, N).
half(N, Half) :- Half is N // 2.

%case dates are valid
%complete
%lacks date(0
%lacks ,0)
%lacks ,0,
quarter(date(_, Month, _), Quarter) :- Quarter is (Month + 2) // 3.

%case a closure gives each result that its caller tells apart
%complete
:- module(sorting, [side/3]).
:- meta_predicate side(2, +, -).
side(Judge, Item, Side) :- call(Judge, Item, Verdict), named(Verdict, Side).
named(low, left).
named(high, right).
