:- module(memory_file,
          [ atom_to_memory_file/2, delete_memory_file/3, free_memory_file/1, insert_memory_file/3,
            memory_file_line_position/4, memory_file_substring/5, memory_file_to_atom/2,
            memory_file_to_atom/3, memory_file_to_codes/2, memory_file_to_codes/3,
            memory_file_to_string/2, memory_file_to_string/3, new_memory_file/1,
            open_memory_file/3, open_memory_file/4, size_memory_file/2, size_memory_file/3,
            utf8_position_memory_file/3
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).

new_memory_file(File) :-
    '$new_file'(File),
    '$set_file'(File, "", utf8, false).

atom_to_memory_file(Given, File) :-
    ( Given == [] -> Text = '[]' ; must_be(atom, Given), Text = Given ),
    ( '$encode'(Text, iso_latin_1, Bytes) -> Encoding = iso_latin_1 ; Encoding = wchar_t, '$encode'(Text, Encoding, Bytes) ),
    '$new_file'(File),
    '$set_file'(File, Bytes, Encoding, true).

free_memory_file(File) :-
    file(File, _, _, _, _),
    '$free_file'(File).

file(File, Bytes, Encoding, ReadOnly, Stream) :-
    (   var(File)
    ->  instantiation_error(File)
    ;   '$file'(File, Bytes0, Encoding0, ReadOnly0, Stream0)
    ->  [Bytes, Encoding, ReadOnly, Stream] = [Bytes0, Encoding0, ReadOnly0, Stream0]
    ;   permission_error(access, freed_memory_file, File)
    ).

closed_file(Action, File, Bytes, Encoding, ReadOnly) :-
    file(File, Bytes, Encoding, ReadOnly, Stream),
    (   Stream == []
    ->  true
    ;   Action \== open, '$version'(Version), Version >= 90300
    ->  '$lacking'(memory_file(Action))
    ;   permission_error(Action, memory_file, File)
    ).

open_memory_file(File, Mode, Stream) :- open_memory_file(File, Mode, Stream, []).

open_memory_file(File, Mode, Stream, Options) :-
    closed_file(open, File, Bytes, Own, ReadOnly),
    ( atom(Mode) -> true ; var(Mode) -> instantiation_error(Mode) ; type_error(io_mode, Mode) ),
    ( memberchk(Mode, [read, write, append, update, insert]) -> true ; domain_error(io_mode, Mode) ),
    ( Mode \== read, ReadOnly == true -> permission_error(modify, memory_file, File) ; true ),
    must_be(list, Options),
    open_options(Options, Own-false, Encoding-Frees),
    '$set_file'(File, Bytes, Encoding, ReadOnly),
    '$open_file'(File, Mode, Frees, Stream).

open_options([], Settings, Settings).
open_options([Option|Options], Encoding-Frees, Settings) :-
    (   \+ ( compound(Option), compound_name_arity(Option, _, 1) )
    ->  ( var(Option) -> instantiation_error(Option) ; type_error(option, Option) )
    ;   Option = encoding(Given)
    ->  check_encoding(Given),
        open_options(Options, Given-Frees, Settings)
    ;   Option = free_on_close(Given)
    ->  open_options(Options, Encoding-Given, Settings)
    ;   open_options(Options, Encoding-Frees, Settings)
    ).

check_encoding(Encoding) :-
    (   var(Encoding)
    ->  instantiation_error(Encoding)
    ;   memberchk(Encoding, [utf16be, utf16le])
    ->  '$lacking'(memory_file(Encoding))
    ;   atom(Encoding)
    ->  '$encode'("", Encoding, _)
    ;   type_error(encoding, Encoding)
    ).

memory_file_to_atom(File, Atom) :- content(to_atom, File, Text), atom_string(Found, Text), Atom = Found.
memory_file_to_atom(File, Atom, Encoding) :- content(to_atom, File, Encoding, Text), atom_string(Found, Text), Atom = Found.

memory_file_to_codes(File, Codes) :- content(to_atom, File, Text), string_codes(Text, Found), Codes = Found.
memory_file_to_codes(File, Codes, Encoding) :- content(to_atom, File, Encoding, Text), string_codes(Text, Found), Codes = Found.

memory_file_to_string(File, String) :- content(to_atom, File, String).
memory_file_to_string(File, String, Encoding) :- content(to_atom, File, Encoding, String).

content(Action, File, Text) :-
    file(File, _, Encoding, _, _),
    content(Action, File, Encoding, Text).

content(Action, File, Encoding, Text) :-
    closed_file(Action, File, Bytes, _, _),
    check_encoding(Encoding),
    (   memberchk(Encoding, [octet, iso_latin_1, utf8, wchar_t])
    ->  '$decode'(Bytes, Encoding, Text)
    ;   '$lacking'(memory_file(Encoding))
    ).

size_memory_file(File, Size) :- content(size, File, Text), string_length(Text, Found), Size = Found.
size_memory_file(File, Size, Encoding) :- content(size, File, Encoding, Text), string_length(Text, Found), Size = Found.

utf8_position_memory_file(File, Here, Size) :-
    file(File, Bytes, Encoding, _, Stream),
    (   Encoding \== utf8
    ->  permission_error(utf8_position, memory_file, File)
    ;   Stream == []
    ->  Here = 0
    ;   stream_property(Stream, input)
    ->  byte_count(Stream, Here)
    ;   '$lacking'(utf8_position_memory_file/3)
    ),
    string_length(Bytes, Size).

insert_memory_file(File, Offset, Data) :-
    edited(insert, File, Offset, Front, Back),
    ( is_of_type(text, Data) -> text_to_string(Data, Inserted) ; format(string(Inserted), '~q', [Data]) ),
    store(File, [Front, Inserted, Back]).

delete_memory_file(File, Offset, Length) :-
    edited(delete, File, Offset, Front, Back),
    check_size(Length),
    ( sub_string(Back, Length, _, 0, Rest) -> true ; Rest = "" ),
    store(File, [Front, Rest]).

% The text of a file that may be changed, before and after an offset.
edited(Action, File, Offset, Front, Back) :-
    file(File, _, _, ReadOnly, _),
    ( ReadOnly == true -> permission_error(modify, memory_file, File) ; true ),
    content(Action, File, Text),
    check_size(Offset),
    (   sub_string(Text, 0, Offset, _, Front)
    ->  sub_string(Text, Offset, _, 0, Back)
    ;   domain_error(offset, Offset)
    ).

check_size(Size) :-
    (   integer(Size)
    ->  ( Size >= 0 -> true ; domain_error(not_less_than_zero, Size) )
    ;   must_be(integer, Size)
    ).

store(File, Parts) :-
    file(File, _, Encoding, _, _),
    atomic_list_concat(Parts, Text),
    (   '$encode'(Text, Encoding, Bytes)
    ->  '$set_file'(File, Bytes, Encoding, false)
    ;   '$lacking'(insert_memory_file/3)
    ).

memory_file_substring(File, Before, Length, After, Part) :-
    content(substring, File, Text),
    include(nonvar, [Before, Length, After], Given),
    maplist(check_size, Given),
    (   Given = [_, _|_], var(Part), sub_string(Text, Before, Length, After, Found)
    ->  Part = Found
    ;   '$lacking'(memory_file_substring/5)
    ).

memory_file_line_position(File, Line, Column, Offset) :-
    content(line, File, Text),
    split_string(Text, "\n", "", Lines),
    (   file(File, _, wchar_t, _, _)
    ->  '$lacking'(memory_file_line_position/4)
    ;   integer(Line), integer(Column), Line > 0, Column >= 0
    ->  once(line_start(Lines, 1, 0, Line, Start, Width)),
        Column =< Width,
        Offset is Start+Column
    ;   integer(Offset), Offset >= 0, var(Line)
    ->  once(( line_start(Lines, 1, 0, Line, Start, Width), Offset =< Start+Width )),
        Column is Offset-Start
    ;   '$lacking'(memory_file_line_position/4)
    ).

line_start([Text|Lines], Number, Here, Line, Start, Width) :-
    string_length(Text, Length),
    (   Line-Start-Width = Number-Here-Length
    ;   Next is Number+1,
        There is Here+Length+1,
        line_start(Lines, Next, There, Line, Start, Width)
    ).
