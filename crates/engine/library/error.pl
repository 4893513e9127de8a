:- module(error,
          [ current_type/3, domain_error/2, existence_error/2, existence_error/3,
            instantiation_error/1, is_of_type/2, must_be/2, permission_error/3,
            representation_error/1, resource_error/1, syntax_error/1, type_error/2,
            uninstantiation_error/1
          ]).
% Programs add their own types as clauses of error:has_type/2.
:- multifile has_type/2.
:- dynamic has_type/2.

type_error(Type, Culprit) :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit) :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit) :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Set) :- throw(error(existence_error(Kind, Culprit, Set), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
instantiation_error(_) :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit) :- throw(error(uninstantiation_error(Culprit), _)).
representation_error(Limit) :- throw(error(representation_error(Limit), _)).
resource_error(Resource) :- throw(error(resource_error(Resource), _)).
syntax_error(Culprit) :- throw(error(syntax_error(Culprit), _)).

must_be(Type, X) :-
    (   nonvar(Type),
        has_type(Type, X)
    ->  true
    ;   must_be_known(Type),
        reject(Type, X)
    ).

is_of_type(Type, X) :-
    must_be_bound(Type),
    once(has_type(Type, X)).

must_be_known(Type) :-
    must_be_bound(Type),
    (   \+ clause(has_type(Type, _), _)
    ->  existence_error(type, Type)
    ;   true
    ).

current_type(Type, X, Test) :- clause(has_type(Type, X), Test).

reject(var, X) :- !, uninstantiation_error(X).
reject(cyclic, X) :- !, domain_error(cyclic_term, X).
reject(acyclic, X) :- !, domain_error(acyclic_term, X).
reject(_, X) :- var(X), !, instantiation_error(X).
reject(Type, X) :- needs_ground(Type), \+ ground(X), !, instantiation_error(X).
reject(list_or_partial_list, X) :- !, type_error(list, X).
reject(chars, X) :- !, reject(list(char), X).
reject(codes, X) :- !, reject(list(code), X).
reject(Type, X) :- element_type(Type, Element), !, reject_list(Type, Element, X).
reject(Type, X) :- type_error(Type, X).

needs_ground(ground).
needs_ground(oneof(_)).
needs_ground(rational).
needs_ground(stream).
needs_ground(string).
needs_ground(text).

element_type(list, any).
element_type(list(Element), Element).

reject_list(Type, Element, X) :-
    (   is_list(X)
    ->  must_be_bound(Element),
        must_all_be(X, Element)
    ;   is_open_list(X)
    ->  instantiation_error(X)
    ;   type_error(Type, X)
    ).

must_be_bound(Type) :- ( var(Type) -> instantiation_error(Type) ; true ).

must_all_be([X|Xs], Type) :-
    must_be(Type, X),
    must_all_be(Xs, Type).

has_type(any, _).
has_type(acyclic, X) :- acyclic_term(X).
has_type(atom, X) :- atom(X).
has_type(atomic, X) :- atomic(X).
has_type(between(Low, High), X) :- is_between(Low, High, X).
has_type(boolean, X) :- ( X == true -> true ; X == false ).
has_type(callable, X) :- callable(X).
has_type(char, X) :- atom(X), atom_length(X, 1).
has_type(chars, X) :- has_type(list(char), X).
has_type(code, X) :- integer(X), X >= 0, X =< 0x10ffff, ( X < 0xd800 -> true ; X > 0xdfff ).
has_type(codes, X) :- has_type(list(code), X).
has_type(compound, X) :- compound(X).
has_type(constant, X) :- atomic(X).
has_type(cyclic, X) :- \+ acyclic_term(X).
has_type(dict, X) :- is_dict(X).
has_type(encoding, X) :- encoding(X).
has_type(float, X) :- float(X).
has_type(ground, X) :- ground(X).
has_type(integer, X) :- integer(X).
has_type(list, X) :- is_list(X).
has_type(list(Type), X) :- is_list(X), must_be_bound(Type), all_of_type(X, Type).
has_type(list_or_partial_list, X) :- ( is_list(X) -> true ; is_open_list(X) ).
has_type(negative_integer, X) :- integer(X), X < 0.
has_type(nonneg, X) :- integer(X), X >= 0.
has_type(nonvar, X) :- nonvar(X).
has_type(number, X) :- number(X).
has_type(oneof(Values), X) :- ground(X), \+ \+ memberchk(X, Values).
has_type(pair, X) :- nonvar(X), X = _-_.
has_type(positive_integer, X) :- integer(X), X > 0.
has_type(proper_list, X) :- is_list(X).
has_type(rational, X) :- rational(X).
has_type(stream, X) :- is_stream(X).
has_type(string, X) :- string(X).
has_type(symbol, X) :- atom(X).
has_type(text, X) :- once(( atom(X) ; string(X) ; has_type(chars, X) ; has_type(codes, X) )).
has_type(type, X) :- ground(X), \+ \+ clause(has_type(X, _), _).
has_type(var, X) :- var(X).
:- if(('$version'(Version), Version >= 90115)).
has_type(list_or_partial_list(Type), X) :-
    has_type(list_or_partial_list, X),
    must_be_bound(Type),
    all_of_type(X, Type).
:- endif.
:- if(('$version'(Version), Version >= 90119)).
has_type(compound(Shape), X) :-
    compound(X),
    compound_name_arguments(Shape, Name, Types),
    compound_name_arguments(X, Name, Arguments),
    each_of_type(Types, Arguments).
has_type((First, Second), X) :- is_of_type(First, X), is_of_type(Second, X).
has_type((First ; Second), X) :- once(( is_of_type(First, X) ; is_of_type(Second, X) )).
has_type(\Other, X) :- \+ is_of_type(Other, X).

each_of_type([], []).
each_of_type([Type|Types], [X|Xs]) :-
    has_type(Type, X),
    each_of_type(Types, Xs).
:- endif.

encoding(octet).
encoding(ascii).
encoding(iso_latin_1).
encoding(text).
encoding(utf8).
encoding(unicode_be).
encoding(unicode_le).
encoding(wchar_t).

is_between(Low, High, X) :-
    (   integer(Low)
    ->  integer(X),
        between(Low, High, X)
    ;   number(X),
        X >= Low,
        X =< High
    ).

all_of_type(List, Type) :-
    (   nonvar(List),
        List = [X|Xs]
    ->  is_of_type(Type, X),
        all_of_type(Xs, Type)
    ;   true
    ).

is_open_list(X) :-
    acyclic_term(X),
    ends_in_variable(X).

ends_in_variable(X) :-
    (   var(X)
    ->  true
    ;   X = [_|Tail],
        ends_in_variable(Tail)
    ).
