:- use_module(library(apply)).
:- use_module(library(apply_macros)).
:- use_module(library(record)).

:- record point(x:integer = 0, y = 0).

goal_expansion(double(X, Y), ( Z = X, Y is 2*Z )).
goal_expansion(increment(X, Y), plus(1, X, Y)).
goal_expansion(freshness(X, Found), Found = Fresh) :- var_property(X, fresh(Fresh)).
goal_expansion(name_of(X, Found), Found = Name) :- var_property(X, name(Name)).
goal_expansion(constant(X), stored(X)) :-
    ( current_predicate(stored/1) -> true ; compile_aux_clauses([stored(42)]) ).
goal_expansion(positioned(X), _, X = yes, _).

term_expansion(twice(X), [once(X, 1), '$source_location'(file, 1):once(X, 2)]).
term_expansion(rule(Name), (Name --> [Name])).
term_expansion(wide, _, narrow, _).

twice(a).
rule(word).
wide.
doubles(Xs, Ys) :- convlist(double, Xs, Ys).
increments(Xs, Ys) :- maplist(increment, Xs, Ys).
all_doubles(Ys) :- setof(Y, X^( member(X, [2, 1]), double(X, Y) ), Ys).
fresh(Head, [A, B, C, D]) :-
    freshness(Head, A), freshness(New, B), ( Other = New ; freshness(Other, C) ), freshness(Other, D).
named(Name) :- name_of(Some, Name), var(Some).
first(X) :- constant(X).
second(X) :- constant(X).
placed(X) :- positioned(X).
is_word(Text) :- phrase(word, Text).

:- if(( current_prolog_flag(version, Version), Version >= 90315 )).
digit(D), integer(D) ==> [D].
digit(_) ==> [other].
case(phrase(digit(1), L), all(L, [[1]])).
case(phrase(digit(x), L), all(L, [[other]])).
case(write([10000.0, 1000.0, 1.0e-7]), prints("[1.0e+04,1000.0,1.0e-07]")).
:- else.
case(current_op(_, _, ==>), false).
case(write([10000.0, 1000.0, 1.0e-7]), prints("[10000.0,1000.0,1.0e-7]")).
:- endif.

case(once(a, N), all(N, [1, 2])).
case(narrow, true).
case(doubles([1, 2], L), all(L, [[2, 4]])).
case(increments([1, 2], L), all(L, [[2, 3]])).
case(all_doubles(L), all(L, [[2, 4]])).
case(( fresh(_, L), ground(L) ), all(L, [[false, true, true, false]])).
case(named(N), all(N, ['Some'])).
case(( first(X), second(Y) ), all(X-Y, [42-42])).
case(placed(X), all(X, [yes])).
case(is_word([word]), true).
:- if(( current_prolog_flag(version, Version), Version >= 90119 )).
case(is_word(word), error(type_error(list, word))).
:- else.
case(is_word(word), false).
:- endif.
case(( default_point(P), set_x_of_point(3, P, Q), point_x(Q, X) ), all(Q-X, [point(3, 0)-3])).
case(expand_goal(\+ increment(1, X), G), all(X-G, [Y-(\+ plus(1, 1, Y))])).
case(dcg_translate_rule((a --> [x], b), C), all(C, [(a(S0, S) :- S0 = [x|S1], b(S1, S))])).
case(write_term([a, b], [dotlists(true)]), prints(".(a,.(b,[]))")).
case(write_term(f(a, b), [portray_goal([T, _]>>( T == a, write(x) ))]), prints("f(x,b)")).
case(term_string(T, "f(Abc, _x)", [var_prefix(true)]), all(T, [f('Abc', _)])).
case(( open_string("", In),
       write_term(f(a, In), [blobs(portray), portray_goal([_, _]>>write(stream))]),
       close(In)
     ), prints("f(a,stream)")).
