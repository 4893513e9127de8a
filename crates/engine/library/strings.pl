:- module(strings, [dedent_lines/3, indent_lines/3, indent_lines/4, string_lines/2]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(option)).
:- meta_predicate indent_lines(1, +, +, -).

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
