:- module(strings,
          [ dedent_lines/3, indent_lines/3, indent_lines/4, interpolate_string/4, string/4,
            string_lines/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- use_module(library(quasi_quotations)).
:- meta_predicate indent_lines(1, +, +, -), interpolate_string(:, -, +, +).
:- quasi_quotation_syntax(string).

% With variables, the text is filled in when the goal that holds it runs.
string(Content, Variables, Names, Result) :-
    with_quasi_quotation_input(Content, Stream, read_string(Stream, _, Raw)),
    (   string_concat("\n", Lines, Raw)
    ->  dedent_lines(Lines, Text, [tab(8), chars(" \t|")])
    ;   Text = Raw
    ),
    (   Variables == []
    ->  Result = Text
    ;   include(names_one_of(Variables), Names, Values),
        template(Text, none, Parts),
        Result =.. ['.', strings{type:string}, exec(Parts, Values)]
    ).

names_one_of(Variables, _ = Variable) :- member(Other, Variables), Other == Variable, !.

exec(Parts, Values, _, Text) :-
    maplist(filled(Values), Parts, Texts),
    atomic_list_concat(Texts, Atom),
    atom_string(Atom, Joined),
    Text = Joined.

interpolate_string(Qualified, Text, Values, Options) :-
    strip_module(Qualified, Module, Template),
    ( option(goals(true), Options) -> Goals = in(Module) ; Goals = none ),
    template(Template, Goals, Parts),
    exec(Parts, Values, _, Text).

template(Text, Goals, Parts) :-
    string_codes(Text, Codes),
    phrase(parts(Goals, Parts), Codes),
    !.

parts(Goals, [Text, Hole|Parts]) -->
    append_codes(Codes), "{", hole(Goals, Hole), "}",
    !,
    { string_codes(Text, Codes) },
    parts(Goals, Parts).
parts(_, Parts, Codes, []) :- ( Codes == [] -> Parts = [] ; string_codes(Text, Codes), Parts = [Text] ).

append_codes(Start, Codes, Rest) :- append(Start, Rest, Codes).

hole(_, Hole) -->
    [First], { code_type(First, prolog_var_start) },
    !,
    name_rest(Codes),
    { atom_codes(Name, [First|Codes]) },
    ( "," -> up_to_brace(Default), { Hole = var(Name, Default) } ; { Hole = var(Name) } ).
hole(in(Module), goal(Module:Goal)) --> "@", up_to_brace(Text), { term_string(Goal, Text) }.

name_rest([C|Codes]) --> [C], { code_type(C, prolog_identifier_continue) }, !, name_rest(Codes).
name_rest([]) --> [].

up_to_brace(Text, Codes, [0'}|Rest]) :-
    once(append(Start, [0'}|Rest], Codes)),
    string_codes(Text, Start).

filled(Values, var(Name), Text) =>
    ( memberchk(Name = Value, Values) -> true ; existence_error(template_var, Name) ),
    format(string(Text), '~w', Value).
filled(Values, var(Name, Default), Text) =>
    ( memberchk(Name = Value, Values) -> true ; Value = Default ),
    format(string(Text), '~w', Value).
filled(_, goal(Goal), Text) => format(string(Text), '~@', [Goal]).
filled(_, Part, Text) => Text = Part.

string_lines(String, Lines) :-
    (   var(String)
    ->  must_be(list, Lines),
        append(Lines, [""], Terminated),
        join_lines(Terminated, String)
    ;   split_string(String, "\n", "", Parts),
        (   append(Lines, [""], Parts)
        ->  true
        ;   Lines = Parts
        )
    ).

join_lines(Lines, String) :-
    atomic_list_concat(Lines, '\n', Atom),
    atom_string(Atom, Joined),
    String = Joined.

indent_lines(Prefix, Text, Indented) :- indent_lines(has_content(" \t"), Prefix, Text, Indented).

indent_lines(Filter, Prefix, Text, Indented) :-
    split_string(Text, "\n", "", Lines),
    indent_each(Lines, Filter, Prefix, Results),
    join_lines(Results, Indented).

% What follows a final newline is not a line.
indent_each([], _, _, []).
indent_each([Line|Lines], Filter, Prefix, [Result|Results]) :-
    (   Line-Lines == ""-[]
    ->  Result = Line
    ;   indent_line(Filter, Prefix, Line, Result)
    ),
    indent_each(Lines, Filter, Prefix, Results).

indent_line(Filter, Prefix, Line, Result) :-
    (   call(Filter, Line)
    ->  string_concat(Prefix, Line, Result)
    ;   Result = Line
    ).

has_content(Blanks, Line) :- \+ split_string(Line, "", Blanks, [""]).

dedent_lines(Text, Dedented, Options) :-
    option(tab(Tab), Options, 0),
    option(chars(Blanks), Options, " \t"),
    string_codes(Blanks, BlankCodes),
    split_string(Text, "\n", "", Lines),
    maplist(split_margin(BlankCodes, Tab), Lines, Split),
    convlist(content_margin, Split, Margins),
    (   Margins = [First|Others]
    ->  foldl(common_prefix, Others, First, Common)
    ;   Common = []
    ),
    maplist(without_margin(Common), Split, Results),
    join_lines(Results, Dedented).

split_margin(Blanks, Tab, Line, Margin-Content) :-
    string_codes(Line, Codes),
    margin(Codes, Blanks, Tab, 0, Margin, Content).

margin([0'\t|Codes], Blanks, Tab, Column, Margin, Content) :-
    Tab > 0,
    !,
    Stop is (Column//Tab+1)*Tab,
    Width is Stop-Column,
    findall(0'\s, between(1, Width, _), Margin, More),
    margin(Codes, Blanks, Tab, Stop, More, Content).
margin([C|Codes], Blanks, Tab, Column, [C|Margin], Content) :-
    memberchk(C, Blanks),
    !,
    Next is Column+1,
    margin(Codes, Blanks, Tab, Next, Margin, Content).
margin(Content, _, _, _, [], Content).

content_margin(Margin-[_|_], Margin).

common_prefix([C|Xs], [C|Ys], Common) :- !, Common = [C|Rest], common_prefix(Xs, Ys, Rest).
common_prefix(_, _, []).

without_margin(_, _-[], "") :- !.
without_margin(Common, Margin-Content, Line) :-
    append(Common, Kept, Margin),
    append(Kept, Content, Codes),
    string_codes(Line, Codes).
