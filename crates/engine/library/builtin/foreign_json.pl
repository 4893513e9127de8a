% What SWI-Prolog's JSON library does in C.
:- module('$foreign_json',
          [json_read_number/3, json_skip_ws/3, json_write_indent/3, json_write_string/2]).
:- use_module(library(lists)).

json_read_number(Stream, First, Number) :-
    number_rest(Stream, Codes),
    string_codes(Text, [First|Codes]),
    (   catch(term_string(Found, Text), error(syntax_error(_), _), fail), number(Found)
    ->  Number = Found
    ;   syntax_error(illegal_number, Stream)
    ).

number_rest(Stream, Codes) :-
    peek_code(Stream, Code),
    (   ( Code >= 0'0, Code =< 0'9 ; memberchk(Code, `.eE+-`) )
    ->  get_code(Stream, _),
        Codes = [Code|Rest],
        number_rest(Stream, Rest)
    ;   Codes = []
    ).

syntax_error(Reason, Stream) :-
    stream_property(Stream, position('$stream_position'(Characters, Line, Column, _))),
    throw(error(syntax_error(Reason), stream(Stream, Line, Column, Characters))).

json_skip_ws(Stream, Code, Next) :-
    (   memberchk(Code, ` \t\r\n`)
    ->  get_code(Stream, Following),
        json_skip_ws(Stream, Following, Next)
    ;   Next = Code
    ).

json_write_string(Stream, Text) :-
    ( atomic(Text) -> true ; '$lacking'(json_write_string/2) ),
    string_codes(Text, Codes),
    put_char(Stream, '"'),
    write_codes(Codes, 0, Stream),
    put_char(Stream, '"').

write_codes([], _, _).
write_codes([Code|Codes], Previous, Stream) :-
    (   escape(Code, Letter)
    ->  format(Stream, '\\~a', [Letter])
    ;   Code < 0'\s
    ->  format(Stream, '\\u00~d~16r', [Code // 16, Code mod 16])
    ;   Previous-Code == (0'<)-(0'/)
    ->  write(Stream, '\\/')
    ;   put_code(Stream, Code)
    ),
    write_codes(Codes, Code, Stream).

escape(0'", '"').
escape(0'\\, \).
escape(0'\b, b).
escape(0'\f, f).
escape(0'\n, n).
escape(0'\r, r).
escape(0'\t, t).

json_write_indent(Stream, Indent, Tab) :-
    (   ( Tab > 1 ; Tab == 1, '$version'(Version), Version < 90200 )
    ->  Tabs is Indent // Tab,
        Spaces is Indent mod Tab
    ;   Tabs = 0,
        Spaces = Indent
    ),
    format(Stream, '~N~*c~*c', [Tabs, 0'\t, Spaces, 0'\s]).
