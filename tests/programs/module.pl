%expect phrase(greeting(Name)
%expect shapes:test(
%expect implies
%reject shapes:private(
%expect `hi bob`
%expect when nothing matches private(Name)

:- module(shapes, [greeting//1, test/1, simplify/2, op(700, xfx, implies)]).
:- set_prolog_flag(double_quotes, codes).

greeting(Name) --> "hi ", private(Name).

private(bob) --> "bob".
private('<script>]]>a''b\n') --> "?".

%!  test(+Result).
test(passed).

%!  simplify(+Formula, -Simpler).
simplify(true implies X, X) :- !.
simplify(X, X).
