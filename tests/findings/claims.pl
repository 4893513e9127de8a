% Each program starts at a mark, which says what `check` must make of it.
%   holds      its property holds for every input
%   bounded    its property holds up to some depth
%   refuted    its property does not hold, and that is a finding
%   open       no finding, and no claim that a search was complete
%   quiet      no finding, and no note of a dead clause
%   dead       one finding, of a dead clause

%case holds
%! prop_a(+X:integer, +Y:integer).
prop_a(X, Y) :- max(X, Y) >= min(X, Y), abs(X - Y) >= 0, X + Y - Y =:= X.
%case holds
%! prop_a(+X:nonneg).
prop_a(X) :- X // 2 * 2 + X mod 2 =:= X, X ** 2 >= 0.
%case holds
%! prop_a(+X:between(0.0,1.0)).
prop_a(X) :- X + 1 > 0, X < 2.
%case holds
%! prop_a(+X:float).
prop_a(X) :- \+ (X > 5, X < 3).
%case holds
%! prop_a(+X:rational).
prop_a(X) :- X + 1 > X.
%case holds
%! prop_a(+X:between(1,100)).
prop_a(X) :- X / 2 > 0.
%case holds
%! prop_a(+X:text).
prop_a(X) :- \+ number(X).
%case holds
%! prop_a(+X:(integer;list(atom))).
prop_a(X) :- \+ atom(X), X \= [1|_].
%case holds
%! prop_a(+X:atom).
prop_a(X) :- atomic(X), X \== [].
%case holds
prop_a(X) :- ( integer(X) -> X + 1 > X ; true ).
%case bounded
%! prop_a(+L:list(integer)).
prop_a(L) :- reverse(L, R), reverse(R, L).

%case refuted
%! prop_a(+X:atom).
prop_a(X) :- \+ catch(_ is X, _, fail).
%case refuted
%! prop_a(+X:compound).
prop_a(X) :- \+ catch(_ is X, _, fail).
%case refuted
%! prop_a(+X:compound).
prop_a(X) :- ( catch(Y is X, _, fail) -> Y =\= 777 ; true ).
%case refuted
%! prop_a(+X:string).
prop_a(X) :- \+ catch(_ is X, _, fail).
%case refuted
%! prop_a(+X:list(atom)).
prop_a(X) :- \+ catch(_ is X, _, fail).
%case refuted
%! prop_a(+X:char).
prop_a(X) :- \+ catch(X > 0, _, fail).
%case refuted
%! prop_a(+X).
prop_a(X) :- Y is X + 1, Y > X.
%case refuted
%! prop_a(+X:float).
prop_a(X) :- X < inf.
%case refuted
%! prop_a(+X:float).
prop_a(X) :- X =:= X.
%case refuted
%! prop_a(+X:number, +Y:number).
prop_a(X, Y) :- ( X =< Y ; X > Y ).
%case refuted
%! prop_a(+X:float).
prop_a(X) :- ( X =:= 0 -> X == 0.0 ; true ).
%case refuted
%! prop_a(+X:float).
prop_a(X) :- ( X > 0, X < inf -> catch(_ is X * 2, _, fail) ; true ).
%case refuted
%! prop_a(+X:float).
prop_a(X) :- Y is truncate(X), integer(Y).
%case refuted
%! prop_a(+X:number).
prop_a(X) :- ( integer(X) ; float(X) ).
%case refuted
%! prop_a(+X:integer).
prop_a(X) :- catch(_ is acos(X), _, fail).
%case refuted
%! prop_a(+X:integer).
prop_a(X) :- Y is 2 ^ X, integer(Y).
%case refuted
%! prop_a(+X:integer).
prop_a(X) :- X < 1 << 70.
%case refuted
%! prop_a(+X:between(0.0,1.0)).
prop_a(X) :- ( X =:= 0 ; X =:= 1 ).
%case refuted
%! prop_a(+X:between(0.0,1.0)).
prop_a(X) :- float(X).
%case refuted
%! prop_a(+X:between(-inf,5)).
prop_a(X) :- integer(X).
%case refuted
%! prop_a(+X:text).
prop_a(X) :- \+ is_list(X).
%case refuted
%! prop_a(+X:text).
prop_a(X) :- X \= [104, 105].
%case refuted
%! prop_a(+X:list(text)).
prop_a(X) :- X \= [a, "b", [c]].
%case refuted
%! prop_a(+X:atomic).
prop_a(X) :- ( atom(X) ; number(X) ; string(X) ).
%case refuted
%! prop_a(+X:compound).
prop_a(X) :- compound_name_arity(X, _, Arity), Arity > 0.
%case refuted
%! prop_a(+X:compound).
prop_a(X) :- ( X = [_|T] -> is_list(T) ; true ).
%case refuted
%! prop_a(+L:list).
prop_a(L) :- ( L = [X] -> number(X), X + 0 =:= X ; true ).
%case refuted
%! prop_a(+N:integer).
prop_a(N) :- checked(N).
checked(N) :- ( N =:= 12345 -> throw(too_odd) ; true ).
%case refuted
%! prop_a(+A:assoc).
prop_a(A) :- assoc_to_keys(A, Keys), Keys \= [_, _].
%case refuted
%! prop_a(+T:tree).
prop_a(T) :- ( tree(T) -> mirror(T, T) ; true ).
tree(leaf).
tree(node(L, R)) :- tree(L), tree(R).
mirror(leaf, leaf).
mirror(node(L, R), node(MR, ML)) :- mirror(L, ML), mirror(R, MR).
%case refuted
prop_a(T) :- ( tree(T) -> T \= node(_, node(_, _)) ; true ).
tree(leaf).
tree(node(L, R)) :- tree(L), tree(R).
%case refuted
%! prop_a(+L:list(colour)).
prop_a(L) :- L \= [_, green].
%! colour(?Colour).
colour(red).
colour(green).
%case refuted
%! prop_a(+X:callable).
prop_a(X) :- functor(X, _, _).
%case refuted
%! prop_a(+X:float, +Y:float).
prop_a(X, Y) :- ( X @< Y -> X =< Y ; true ).
%case refuted
%! prop_a(+X:between(0.0,1.0), +Y:between(0.0,1.0)).
prop_a(X, Y) :- ( Y =:= 0 -> true ; catch(_ is X / Y, _, fail) ).

%case open
%! prop_a(+A:atom).
prop_a(A) :- atom_length(A, N), N < 1000.
%case open
%! prop_a(+L:list_or_partial_list).
prop_a(L) :- L \= f(_).
%case open
%! prop_a(+X:compound).
prop_a(X) :- ground(X).
%case open
prop_a(X) :- X + 0 =:= X.
%case open
prop_a(L) :- reverse(L, R), reverse(R, L).
%case open
%! prop_a(+N:nonneg).
prop_a(N) :- sqrt(N) >= 0.
%case open
:- multifile error:has_type/2.
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.
%! prop_a(+N:even).
prop_a(N) :- N mod 2 =:= 0.
%case refuted
%! prop_a(+N:even).
prop_a(N) :- N mod 2 =:= 0.
%case open
%! prop_a(+T:tree).
prop_a(T) :- mirror(T, M), mirror(M, T).
mirror(leaf, leaf).
mirror(node(L, R), node(MR, ML)) :- mirror(L, ML), mirror(R, MR).
%case open
prop_a(N) :- ( N >= 0, N < 5 -> fact(N, F), F > 0 ; true ).
fact(0, 1).
fact(N, F) :- N > 0, M is N - 1, fact(M, G), F is N * G.
%case open
%! sign(+X:float, -Sign) is semidet.
sign(X, Sign) :- X >= 0, !, Sign = plus.
sign(X, Sign) :- X < 0, Sign = minus.

%case quiet
% A fault of the closure that the search made up is not the program's.
%! produce(:Goal, -Y) is semidet.
produce(Goal, Y) :- call(Goal, Y).
%case quiet
%! twice(:Goal, +X:integer, -Z:integer) is det.
twice(Goal, X, Z) :- call(Goal, X, Y), call(Goal, Y, Z).
%! while(:Test, :Body) is det.
while(Test, Body) :- ( call(Test) -> call(Body), while(Test, Body) ; true ).
%case quiet
%! fill(+S:string, -Y) is det.
fill(S, Y) :- ( string_length(S, N), N >= 9000 -> Y = done ; string_concat(S, "x", T), fill(T, Y) ).
%case quiet
%! grow(+L:list(atom), -Y) is det.
grow(L, Y) :- ( count(L, 0, N), N >= 200 -> Y = done ; grow([x|L], Y) ).
count([], N, N).
count([_|T], M, N) :- K is M + 1, count(T, K, N).
%case quiet
:- multifile error:has_type/2.
error:has_type(even, X) :- integer(X), X mod 2 =:= 0.
%! step(+N:even, -S:number) is det.
step(N, S) :- S is 10 / (N - 1).
%! inverse(+P:between(0.0,1.0), -I:number) is det.
inverse(P, I) :- I is 1 / (P + 1).
%case quiet
:- multifile error:has_type/2.
error:has_type(nat, X) :- integer(X), X > 0.
%! share(+N:nat, -S:number) is det.
share(N, S) :- S is 10 / N.
%case quiet
%! share(+N:divisor, -S:number) is det.
share(N, S) :- S is 10 / N.
%case quiet
:- module(p, [kind/2]).
%! kind(+X:text, -Kind) is semidet.
kind([], empty).
kind([_|_], list).
kind(X, atom) :- atom(X).
kind(X, string) :- string(X).
%case quiet
:- module(p, [prop_a/1, describe/2]).
%! prop_a(+N:between(1,9)) is semidet.
prop_a(N) :- describe(N, positive).
describe(N, Sign) :- sign_of(N, Found), Sign = Found.
sign_of(N, positive) :- N > 0, !.
sign_of(_, other).
%case quiet
% Only NaN gets to the last clause.
%! sign(+X:float, -Sign) is det.
sign(X, Sign) :- X >= 0, !, Sign = plus.
sign(X, Sign) :- X < 0, !, Sign = minus.
sign(_, Sign) :- Sign = undefined.
%case quiet
%! value(+X:atom, -V) is det.
value(X, V) :- \+ catch(_ is X, _, fail), !, V = none.
value(_, V) :- V = some.
%case quiet
% A caller that binds both outputs gets to the last clause.
%! twins(-X, -Y) is det.
twins(X, X) :- !, X = same.
twins(_, _) :- fail.
%case quiet
:- module(p, [greet/1]).
:- dynamic muted/0.
%! greet(-Text) is det.
greet(Text) :- \+ muted, !, Text = hello.
greet(Text) :- Text = ''.
%case quiet
size(X, Size) :- integer(X), X > 0, !, Size = big.
size(X, Size) :- integer(X), !, Size = small.
size(_, Size) :- Size = unknown.
%case quiet
deep(N) :- M is N + 1, deep(M), kept(M).
kept(_).
%! safe(-R) is det.
safe(R) :- catch(deep(0), _, R = overflow).
%case quiet
left(X) :- left(Y), X is Y + 1.
%! safe(-R) is det.
safe(R) :- catch(left(R), error(resource_error(_), _), R = overflow).

%case dead
%! rate(+X:number, -Rate) is det.
rate(X, Rate) :- X >= 10, !, Rate = 5.
rate(X, Rate) :- \+ X >= 20, !, Rate = 2.
rate(_, Rate) :- Rate = 0.
%case dead
%! sound(+Animal, -Sound) is det.
sound(_, Sound) :- !, Sound = silence.
sound(cow, moo).
