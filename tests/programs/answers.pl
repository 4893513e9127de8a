%expect all(Colour == [red, green, blue])
%expect limit(6, natural(N))
%expect Pair =@= A-A
%expect close_to(Root,
%expect throws(negative(-1))
%expect error(evaluation_error(zero_divisor))
%expect blocked('it passes the step limit')
%expect cycle(_).

%!  colour(-Colour) is multi.
colour(red).
colour(green).
colour(blue).

%!  natural(-N) is multi.
natural(0).
natural(N) :- natural(M), N is M + 1.

%!  twins(-Pair) is det.
twins(X-X).

%!  root(+N:integer, -Root) is det.
root(N, _) :- N < 0, throw(negative(N)).
root(N, Root) :- Root is sqrt(N) / 3.

%!  share(+People:integer, -Each) is det.
share(People, Each) :- Each is 100 // People.

%!  forever is failure.
forever :- forever.

%!  cycle(-Term) is det.
cycle(Term) :- Term = f(Term).
