:- module(read_util,
          [ read_file_to_codes/3, read_file_to_string/3, read_file_to_terms/3,
            read_line_to_codes/2, read_line_to_codes/3, read_line_to_string/2,
            read_stream_to_codes/2, read_stream_to_codes/3
          ]).

read_line_to_string(Stream, Line) :-
    read_string(Stream, "\n", "\r", End, Text),
    (   End == -1,
        Text == ""
    ->  Line = end_of_file
    ;   Line = Text
    ).

read_line_to_codes(Stream, Line) :-
    get_code(Stream, First),
    (   First == -1
    ->  Line = end_of_file
    ;   without_ending(First, Stream, Codes),
        Line = Codes
    ).

without_ending(-1, _, []) :- !.
without_ending(0'\n, _, []) :- !.
without_ending(Code, Stream, Codes) :-
    get_code(Stream, Next),
    (   Code-Next == 0'\r-0'\n
    ->  Codes = []
    ;   Codes = [Code|Rest],
        without_ending(Next, Stream, Rest)
    ).

% The line keeps its ending. The last one closes the list.
read_line_to_codes(Stream, Line, Tail) :-
    get_code(Stream, Code),
    (   Code == -1
    ->  Line = [],
        Tail = []
    ;   Code == 0'\n
    ->  Line = [Code|Tail]
    ;   Line = [Code|Rest],
        read_line_to_codes(Stream, Rest, Tail)
    ).

read_stream_to_codes(Stream, Codes) :-
    read_stream_to_codes(Stream, Codes, []).

read_stream_to_codes(Stream, Codes, Tail) :-
    read_string(Stream, _, Text),
    format(codes(Codes, Tail), "~s", [Text]).

read_file_to_string(File, String, Options) :-
    reading(File, Options, In, read_string(In, _, String)).

read_file_to_codes(File, Codes, Options) :-
    reading(File, Options, In, ( tail(Options, Tail), read_stream_to_codes(In, Codes, Tail) )).

read_file_to_terms(File, Terms, Options) :-
    reading(File, Options, In, ( tail(Options, Tail), read_terms(In, Options, Terms, Tail) )).

tail(Options, Tail) :- ( memberchk(tail(Given), Options) -> Tail = Given ; Tail = [] ).

read_terms(In, Options, Terms, Tail) :-
    read_term(In, Term, Options),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|Rest],
        read_terms(In, Options, Rest, Tail)
    ).

reading(File, Options, In, Goal) :-
    must_be(list, Options),
    findall(Option, ( member(Option, Options), is_for_search(Option) ), Search),
    absolute_file_name(File, Path, [access(read)|Search]),
    setup_call_cleanup(open(Path, read, In, Options), Goal, close(In)).

is_for_search(Option) :-
    compound(Option),
    compound_name_arity(Option, Name, 1),
    memberchk(Name, [access, expand, extensions, file_errors, file_type, relative_to, solutions]).
