% Matches a regular expression against the start of a list of symbols, and gives what is left.
% The expressions are eps, sym(S), alt(E, F), seq(E, F) and many(E).

%!  generate(+Expression, +Symbols, ?Rest).
generate(eps, Symbols, Symbols).
generate(sym(Symbol), [Symbol|Rest], Rest).
generate(seq(First, Second), Symbols, Rest) :-
    generate(First, Symbols, Middle),
    generate(Second, Middle, Rest).
generate(alt(Left, _), Symbols, Rest) :- generate(Left, Symbols, Rest).
generate(alt(_, Right), Symbols, Rest) :- generate(Right, Symbols, Rest).
generate(many(_), Symbols, Symbols).
generate(many(Repeated), Symbols, Rest) :-
    generate(seq(Repeated, many(Repeated)), Symbols, Rest).
