% Formatted text as a list of characters. format/2,3 and portray_clause/1 need no import here.

:- module(format, [format_//2]).

format_(Format, Arguments, Chars, Rest) :-
    format(chars(Chars, Rest), Format, Arguments).
