:- module(prolog_source, [valid_term_position/2]).

% Position is one that the read option subterm_positions could give for Term.
valid_term_position(Term, Position) :-
    placed(0-inf, Term, Position).

placed(_, _, Position), var(Position) => true.
placed(Bounds, Term, From-To), \+ compound(Term) =>
    within(Bounds, From-To).
placed(Bounds, Term, string_position(From, To)), ( atomic(Term) ; is_list(Term) ) =>
    within(Bounds, From-To).
placed(Bounds, Term, parentheses_term_position(From, To, Inner)) =>
    within(Bounds, From-To),
    placed(From-To, Term, Inner).
placed(Bounds, {Term}, brace_term_position(From, To, Inner)) =>
    within(Bounds, From-To),
    placed(From-To, Term, Inner).
placed(Bounds, List, list_position(From, To, Elements, Tail)) =>
    within(Bounds, From-To),
    elements_placed(Elements, Tail, From-To, List).
placed(Bounds, Dict, dict_position(From, To, TagFrom, TagTo, Pairs)), is_dict(Dict) =>
    within(Bounds, From-To),
    within(From-To, TagFrom-TagTo),
    dict_pairs(Dict, _, All),
    same_length(All, Pairs),
    maplist(pair_placed(From-To, Dict), Pairs).
placed(Bounds, _, quasi_quotation_position(From, To, Syntax, Position, Text)) =>
    within(Bounds, From-To),
    placed(From-To, Syntax, Position),
    within(From-To, Text).
placed(Bounds, Term, term_position(From, To, NameFrom, NameTo, Positions)), compound(Term) =>
    within(Bounds, From-To),
    within(From-To, NameFrom-NameTo),
    compound_name_arguments(Term, _, Arguments),
    maplist(placed(From-To), Arguments, Positions).

pair_placed(Bounds, Dict, key_value_position(From, To, Colon, End, Key, KeyAt, ValueAt)) :-
    within(Bounds, From-To),
    within(From-To, Colon-End),
    get_dict(Key, Dict, Value),
    placed(From-To, Key, KeyAt),
    placed(From-To, Value, ValueAt).

elements_placed([], Tail, Bounds, Rest) :-
    (   Tail == none
    ->  Rest == []
    ;   placed(Bounds, Rest, Tail)
    ).
elements_placed([Position|Positions], Tail, Bounds, [Element|Rest]) :-
    placed(Bounds, Element, Position),
    elements_placed(Positions, Tail, Bounds, Rest).

within(Low-High, From-To) :-
    Low =< From,
    From =< To,
    To =< High.
