%case a zero divisor, shrunk
%finds error mean([],_)
%! mean(+Numbers:list(integer), -Mean) is det.
mean(Numbers, Mean) :- sum_list(Numbers, Sum), length(Numbers, Count), Mean is Sum // Count.

%case a zero divisor only after another call has changed the database
%finds error leave,portion(0,_)
:- module(party, [leave/0, portion/2]).
:- dynamic guests/1.
guests(1).
leave :- retract(guests(N)), N > 0, Fewer is N - 1, assertz(guests(Fewer)).
portion(Cake, Each) :- guests(N), Each is Cake // N.

%case the same after three calls, with a global variable
%finds error ((leave,leave),leave),portion(0,_)
:- module(party, [leave/0, portion/2]).
:- nb_setval(guests, 3).
leave :- nb_getval(guests, N), Fewer is N - 1, nb_setval(guests, Fewer).
portion(Cake, Each) :- nb_getval(guests, N), Each is Cake // N.

%case no state lets the divisor be zero
:- module(party, [leave/0, portion/2]).
:- dynamic guests/1.
guests(2).
leave :- guests(N), N > 1, retract(guests(N)), Fewer is N - 1, assertz(guests(Fewer)).
portion(Cake, Each) :- guests(N), Each is Cake // N.

%case an output that slips past a cut
%finds steadfastness larger(1,0,0)
%! larger(+X:integer, +Y:integer, -Larger:integer) is det.
larger(X, Y, X) :- X >= Y, !.
larger(_, Y, Y).

%case a property that fails for one number
%finds property prop_small(1000)
%! prop_small(+N:nonneg).
prop_small(N) :- N * N =\= 1000000.

%case a clause behind a cut
%finds dead_clause -
%! sign(+N:integer, --Sign) is det.
sign(N, plus) :- N >= 0, !.
sign(N, minus) :- N < 0, !.
sign(_, zero).

%case a result that is bound after it is used, with no declaration
%finds error length_of([0],0)
%hint bound only by the later goal
length_of([], 0).
length_of([_|Rest], N) :- N is M + 1, length_of(Rest, M).

%case an argument that may as well be an input is no fault
has_length([], 0).
has_length([_|Rest], N) :- N > 0, M is N - 1, has_length(Rest, M).

%case a variable that is given a second value
%finds never_succeeds -
%hint another name
tagged(Name, Name) :- atom_concat(Name, '!', Name).

%case a string where the facts have atoms
%finds never_succeeds -
%hint is a string
capital(oslo).
capital(rome).
has_oslo :- capital("oslo").

%case a cut before the goal that decides
%finds dead_clause -
price(Item, _) :- !, free(Item).
price(_, 3).
free(water).

%case a misspelt name
%finds error total(0,_)
%hint did you mean add_tax/2?
add_tax(Net, Gross) :- Gross is Net * 2.
total(Net, Gross) :- integer(Net), add_txa(Net, Gross).

%case a call with one argument too few
%finds error go
%hint there is greet/2
greet(_, hello).
go :- greet(_).

%case a predicate inside is/2
%finds error height(node(0),_)
%hint height/1 is a predicate
height(leaf, 0).
height(node(Tree), N) :- N is 1 + height(Tree).

%case a singleton that leaves the result unbound
%finds unbound_output doubles([],_)
%hint `Result` occurs only once
doubles([], Result).
doubles([X|Xs], [X, X|Ys]) :- doubles(Xs, Ys).

%case a left-recursive grammar
%finds loop phrase(sum(_),[])
sum(A + B) --> sum(A), [+], digit(B).
sum(D) --> digit(D).
digit(1) --> [one].

%case an argument that grows
%finds runaway chain(a)
%! chain(+Link:oneof([a])).
chain(Link) :- next(Link).
next(end).
next(X) :- next(after(X)).

%case a generator before its test
%finds loop previous(s(0),_)
number_(0).
number_(s(N)) :- number_(N).
previous(N, Less) :- number_(Less), N = s(Less).

%case a generator that is meant to go on
from(N, N).
from(N, M) :- Next is N + 1, from(Next, M).
natural(0).
natural(N) :- natural(M), N is M + 1.

%case a slow program gets not even a note
%! fib(+N:between(0,30), -F:nonneg) is semidet.
fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y ).

%case an answer that comes twice
%notes duplicate_answer
route(a, b).
route(a, c).
route(b, d).
route(c, d).
two_steps(From, To) :- route(From, Via), route(Via, To).

%case an output of another type
%finds type halved(1,_)
%! halved(+N:nonneg, -Half:integer) is det.
halved(N, Half) :- Half is N / 2.

%case a call that breaks a declared type
%finds type width(_)
%! width(-W) is det.
width(W) :- padded(-1, W).
%! padded(+N:nonneg, -M) is det.
padded(N, M) :- M is N + 2.

%case a decoder that loses what the encoder made
%finds round_trip decode(-1,_)
:- module(coding, [encode/2, decode/2]).
%! encode(+N:between(0,9), -Code) is det.
encode(N, Code) :- Code is N - 1.
%! decode(+Code:integer, -N) is semidet.
decode(Code, N) :- Code >= 0, N is Code + 1.

%case a grammar that cannot write what it has read
%finds round_trip phrase(answer(maybe),_)
%! answer(?Answer)// is semidet.
answer(Answer) --> { var(Answer) }, !, [Word], { memberchk(Word-Answer, [y-yes, m-maybe]) }.
answer(yes) --> [y].

%case one example is out of date, and one is right
%finds example triple(2,_)
% ?- triple(2, X).
% X = 4.
%
% ?- triple(3, X).
% X = 9.
triple(N, M) :- M is 3 * N.

%case two modes that are documented apart
%! sign(+N:integer, -Text) is det.
%! sign(-N:integer, +Text) is semidet.
sign(N, Text) :- nonvar(Text), !, Text = '+0', N = 0.
sign(_, '+0').
