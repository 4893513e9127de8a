% The built-ins on files that follow from open/4 and the other primitives.
:- module('$files',
          [ append/1, copy_file/2, delete_directory_and_contents/1, delete_directory_contents/1,
            ensure_directory/1, make_directory_path/1, see/1, seen/0, tell/1, tmp_file_stream/3, told/0
          ]).

see(Source) :- switch(Source, read, current_input, set_input).

tell(Sink) :- switch(Sink, write, current_output, set_output).

append(Sink) :- switch(Sink, append, current_output, set_output).

% A stream that is opened here remembers the one to go back to.
switch(Name, Mode, Get, Set) :-
    (   ( Name == user ; is_open(Name) )
    ->  call(Set, Name)
    ;   atom(Name), opened_as(Name, Get, Stream)
    ->  call(Set, Stream)
    ;   open(Name, Mode, Stream),
        ( atom(Name) -> true ; '$lacking'(see/1) ),
        call(Get, Previous),
        '$set_stream'(Stream, replaces, Get-Previous),
        call(Set, Stream)
    ).

is_open(Name) :-
    '$streams'(Streams),
    member(Stream, Streams),
    '$stream_aliases'(Stream, Aliases),
    member(Other, [Stream, current_input, current_output|Aliases]),
    Name == Other,
    !.

opened_as(Name, Get, Stream) :-
    '$streams'(Streams),
    member(Stream, Streams),
    '$stream'(Stream, _, _, _, _, Settings),
    memberchk(replaces(Get-_), Settings),
    memberchk(file_name(Name), Settings).

seen :- leave(current_input, set_input).

told :- leave(current_output, set_output).

leave(Get, Set) :-
    call(Get, Stream),
    '$stream'(Stream, _, Kind, _, _, Settings),
    (   memberchk(replaces(_-Previous), Settings), is_stream(Previous)
    ->  close(Stream),
        call(Set, Previous)
    ;   Kind == disk
    ->  close(Stream)
    ;   % It would close the stream that a test has put in place of the terminal.
        '$lacking'(seen/0)
    ).

tmp_file_stream(First, Second, Third) :-
    (   var(First)
    ->  temporary(Third, First, Second)
    ;   First == text
    ->  temporary([], Second, Third)
    ;   First == binary
    ->  temporary([encoding(octet)], Second, Third)
    ;   temporary([encoding(First)], Second, Third)
    ).

temporary(Options, File, Stream) :-
    tmp_file('', Base),
    ( memberchk(extension(Extension), Options) -> file_name_extension(Base, Extension, File) ; File = Base ),
    (   memberchk(encoding(Encoding), Options)
    ->  open(File, write, Stream, [encoding(Encoding)])
    ;   open(File, write, Stream)
    ).

copy_file(From, To) :-
    (   exists_directory(To)
    ->  file_base_name(From, Base),
        atomic_list_concat([To, Base], /, Target)
    ;   Target = To
    ),
    setup_call_cleanup(open(Target, write, Out, [type(binary)]),
                       setup_call_cleanup(open(From, read, In, [type(binary)]),
                                          copy_stream_data(In, Out),
                                          close(In)),
                       close(Out)).

ensure_directory(Directory) :- ( exists_directory(Directory) -> true ; make_directory(Directory) ).

make_directory_path(Directory) :-
    (   exists_directory(Directory)
    ->  true
    ;   file_directory_name(Directory, Parent),
        ( Parent == '/<temporary>' -> true ; make_directory_path(Parent) ),
        make_directory(Directory)
    ).

delete_directory_and_contents(Directory) :-
    delete_directory_contents(Directory),
    delete_directory(Directory).

delete_directory_contents(Directory) :-
    directory_files(Directory, Names),
    forall(( member(Name, Names), Name \== '.', Name \== '..', atomic_list_concat([Directory, Name], /, Path) ),
           ( exists_directory(Path) -> delete_directory_and_contents(Path) ; delete_file(Path) )).
