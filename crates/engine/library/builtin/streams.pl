% The properties and positions of streams, and the less common ways to read them.
:- module('$streams',
          [ copy_stream_data/2, copy_stream_data/3, get/1, get/2, prompt/2, prompt1/1, seeing/1,
            seek/4, set_stream/2, set_stream_position/2, skip/1, skip/2, stream_pair/3,
            stream_position_data/3, stream_property/2, telling/1
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).

stream_property(Stream, Property) :-
    (   var(Property)
    ->  true
    ;   callable(Property)
    ->  \+ \+ template(Property)
    ;   '$lacking'(stream_property(Property))
    ),
    (   nonvar(Stream), nonvar(Property)
    ->  once(property(Stream, Property))
    ;   nonvar(Stream)
    ->  template(Property),
        once(property(Stream, Property))
    ;   nonvar(Property), Property = alias(Name), atom(Name)
    ->  is_stream(Name),
        '$stream'(Name, Stream, _, _, _, _)
    ;   % SWI-Prolog has streams of its own open.
        '$unstable',
        '$streams'(Streams),
        member(Stream, Streams),
        stream_property(Stream, Property)
    ).

template(Property) :-
    member(Property,
           [ file_name(_), mode(_), input, output, alias(_), position(_), end_of_stream(_), error(_),
             eof_action(_), reposition(_), type(_), file_no(_), buffer(_), buffer_size(_),
             close_on_abort(_), tty(_), encoding(_), locale(_), bom(_), newline(_),
             representation_errors(_), write_errors(_), timeout(_), nlink(_), close_on_exec(_)
           ]).

property(Stream, Property) :-
    '$stream'(Stream, Handle, Kind, Mode, Encoding, Settings),
    functor(Property, Name, Arity),
    functor(Found, Name, Arity),
    (   Kind == standard, \+ memberchk(Name, [mode, input, output, alias])
    ->  % These depend on the terminal, and on what captures the output of a test.
        '$unstable'
    ;   Kind == disk, ( memberchk(Name, [file_no, nlink, close_on_exec, bom]) ; Name-Encoding == encoding-text )
    ->  '$unstable'
    ;   true
    ),
    (   Name == alias
    ->  '$stream_aliases'(Handle, Names),
        Property = alias(Alias),
        memberchk(Alias, Names)
    ;   memberchk(Found, Settings)
    ->  Found \== tty(false),
        Property = Found
    ;   once(initial(Found, stream(Handle, Kind, Mode, Encoding))),
        Property = Found
    ).

initial(mode(Mode), stream(_, _, Mode, _)).
initial(input, stream(_, _, read, _)).
initial(output, stream(_, _, write, _)).
initial(position(Position), stream(Handle, _, _, _)) :- '$stream_position'(Handle, Position).
initial(end_of_stream(End), stream(Handle, _, read, _)) :-
    (   '$stream_size'(Handle, _, Ends), Ends > 0
    ->  ( Ends > 1 -> End = past ; End = at )
    ;   End = not
    ).
initial(error(false), _).
initial(eof_action(eof_code), _).
initial(reposition(Can), stream(_, Kind, _, _)) :- ( memberchk(Kind, [text, disk]) -> Can = true ; Can = false ).
initial(type(Type), stream(_, _, _, Encoding)) :- ( Encoding == octet -> Type = binary ; Type = text ).
initial(file_no(Number), stream(Handle, standard, _, _)) :- '$streams'(All), nth0(Number, All, Handle).
initial(buffer(Buffer), stream(_, Kind, _, _)) :- ( Kind == null -> Buffer = false ; Buffer = full ).
initial(buffer_size(4096), stream(_, Kind, _, _)) :- Kind \== null.
initial(close_on_abort(true), stream(_, Kind, _, _)) :- Kind \== standard.
initial(encoding(Encoding), stream(_, _, _, Encoding)).
initial(locale(default), _) :- '$unstable'.
initial(newline(posix), _).
initial(representation_errors(error), _).
initial(write_errors(error), _).
initial(timeout(infinite), _).

set_stream(Stream, Setting) :-
    (   compound(Setting), compound_name_arguments(Setting, Name, [Value]), setting(Name, Type)
    ->  '$stream'(Stream, Handle, Kind, _, Encoding, _),
        checked(Type, Name, Value, Checked),
        set(Name, Checked, Stream, stream(Handle, Kind, Encoding))
    ;   var(Setting)
    ->  instantiation_error(Setting)
    ;   compound(Setting), compound_name_arity(Setting, _, 1)
    ->  domain_error(stream_attribute, Setting)
    ;   type_error(stream_attribute, Setting)
    ).

setting(alias, atom).
setting(buffer, [full, line, false]).
setting(buffer_size, other).
setting(close_on_abort, bool).
setting(close_on_exec, other).
setting(encoding, atom).
setting(eof_action, [eof_code, error, reset]).
setting(file_name, text).
setting(line_position, integer).
setting(locale, other).
setting(newline, [posix, dos, detect]).
setting(record_position, bool).
setting(representation_errors, [error, xml, prolog, unicode]).
setting(timeout, other).
setting(tty, bool).
setting(type, [text, binary]).
setting(write_errors, [error, ignore]).

checked(atom, _, Value, Value) :- must_be(atom, Value).
checked(integer, _, Value, Value) :- must_be(integer, Value).
checked(text, _, Value, Atom) :- ( string(Value) -> atom_string(Atom, Value) ; must_be(atom, Value), Atom = Value ).
checked(other, Name, _, _) :- '$lacking'(set_stream(Name)).
checked(bool, _, Value, Bool) :-
    (   var(Value)
    ->  instantiation_error(Value)
    ;   memberchk(Value-Found, [true-true, on-true, 1-true, false-false, off-false, 0-false])
    ->  Bool = Found
    ;   type_error(bool, Value)
    ).
checked([First|Others], Name, Value, Value) :-
    must_be(atom, Value),
    ( memberchk(Value, [First|Others]) -> true ; domain_error(Name, Value) ).

set(type, Type, Stream, stream(Handle, Kind, Encoding)) :- !,
    (   Type == binary
    ->  set(encoding, octet, Stream, stream(Handle, Kind, Encoding))
    ;   Encoding == octet
    ->  set(encoding, text, Stream, stream(Handle, Kind, Encoding))
    ;   true
    ).
set(encoding, Encoding, Stream, stream(Handle, Kind, Old)) :- Encoding \== bom, !,
    '$encode'("", Encoding, _),
    (   Encoding == Old
    ->  true
    ;   Kind == text
    ->  permission_error(encoding, stream, Stream)
    ;   ( Kind == standard -> '$unstable' ; true ),
        '$set_stream'(Handle, encoding, Encoding)
    ).
set(record_position, true, _, stream(Handle, _, _)) :-
    '$stream_position'(Handle, '$stream_position'(0, 1, 0, 0)),
    !.
set(Name, Value, _, _) :- lacking(Name, Value), !, '$lacking'(set_stream(Name, Value)).
set(Name, Value, _, stream(Handle, _, _)) :- '$set_stream'(Handle, Name, Value).

lacking(encoding, bom).
lacking(newline, dos).
lacking(newline, detect).
lacking(record_position, _).
lacking(line_position, Column) :- \+ between(0, 0xffffff, Column).
lacking(write_errors, ignore).
lacking(alias, current_input).
lacking(alias, current_output).

stream_position_data(Field, Position, Value) :-
    nonvar(Field),
    !,
    (   position_field(Field, Index)
    ->  arg(Index, Position, Value)
    ;   throw(error(domain_error(stream_position_data, Field)))
    ).
stream_position_data(Field, Position, Value) :-
    position_field(Field, Index),
    arg(Index, Position, Value).

position_field(char_count, 1).
position_field(line_count, 2).
position_field(line_position, 3).
position_field(byte_count, 4).

set_stream_position(Stream, Position) :-
    '$stream'(Stream, Handle, Kind, _, _, _),
    (   memberchk(Kind, [standard, null])
    ->  '$lacking'(set_stream_position/2)
    ;   var(Position)
    ->  instantiation_error(Position)
    ;   Position = '$stream_position'(Characters, Line, Column, Bytes),
        integer(Characters), integer(Line), integer(Column), integer(Bytes)
    ->  (   '$stream_size'(Handle, Size, _), Bytes =< Size, '$move_stream'(Handle, Position)
        ->  true
        ;   '$lacking'(set_stream_position/2)
        )
    ;   domain_error(stream_position, Position)
    ).

seek(Stream, Offset, Method, Place) :-
    must_be(atom, Method),
    ( memberchk(Method, [bof, current, eof]) -> true ; domain_error(seek_method, Method) ),
    ( integer(Offset) -> true ; '$lacking'(seek/4) ),
    '$stream'(Stream, Handle, _, _, Encoding, _),
    '$stream_position'(Handle, '$stream_position'(_, Line, Column, Here)),
    '$encode'("a", Encoding, Unit),
    (   string_length(Unit, 1),
        '$stream_size'(Handle, Size, _),
        memberchk(Method-Base, [bof-0, current-Here, eof-Size]),
        ( Method == eof -> Offset == 0 ; true ),
        New is Base+Offset,
        between(0, Size, New)
    ->  '$move_stream'(Handle, '$stream_position'(New, Line, Column, New)),
        Place = New
    ;   '$lacking'(seek/4)
    ).

% No stream here is a pair, so one side stays unbound.
stream_pair(Stream, Read, Write) :-
    (   \+ is_stream(Stream)
    ->  '$lacking'(stream_pair/3)
    ;   '$stream'(Stream, _, _, read, _, _)
    ->  Read = Stream
    ;   Write = Stream
    ).

copy_stream_data(From, To) :-
    check_ends(From, To),
    read_string(From, _, Text),
    write(To, Text).

copy_stream_data(From, To, Length) :-
    check_ends(From, To),
    ( integer(Length) -> true ; '$lacking'(copy_stream_data/3) ),
    Count is max(Length, 0),
    read_string(From, Count, Text),
    write(To, Text).

check_ends(From, To) :- read_string(From, 0, _), write(To, '').

get(Code) :- current_input(Stream), get(Stream, Code).

get(Stream, Code) :-
    get_code(Stream, Next),
    (   Next >= 0, ( Next =< 0'\s ; code_type(Next, space) ), Next =\= 0
    ->  get(Stream, Code)
    ;   Code = Next
    ).

skip(Character) :- current_input(Stream), skip(Stream, Character).

skip(Stream, Character) :-
    (   integer(Character), Character >= 0
    ->  Code = Character
    ;   is_of_type(text, Character), atom_length(Character, 1)
    ->  string_codes(Character, [Code])
    ;   '$lacking'(skip/2)
    ),
    skip_past(Stream, Code).

skip_past(Stream, Code) :-
    get_code(Stream, Next),
    ( ( Next == Code ; Next == -1 ) -> true ; skip_past(Stream, Code) ).

seeing(Stream) :- current_input(Current), edinburgh_name(Current, user_input, Stream).

telling(Stream) :- current_output(Current), edinburgh_name(Current, user_output, Stream).

edinburgh_name(Current, Standard, Name) :-
    (   stream_property(Current, alias(Standard))
    ->  '$unstable',
        Name = user
    ;   Name = Current
    ).

% Nobody types on standard input, so no prompt is ever shown.
prompt(Old, New) :-
    '$stream'(user_input, Handle, _, _, _, Settings),
    ( memberchk(prompt(Found), Settings) -> Old = Found ; Old = '|: ' ),
    must_be(atom, New),
    '$set_stream'(Handle, prompt, New).

prompt1(Prompt) :- atom_length(Prompt, _).
