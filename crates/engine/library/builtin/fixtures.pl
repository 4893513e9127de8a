% Goals that give a call its input and its files. A generated test has its own, which do the same.
:- module('$fixtures',
          [ '$with_input'/2, '$with_answers'/2, '$with_files'/2, '$in_directory'/2, '$file_text'/2 ]).
:- meta_predicate '$with_input'(+, 0), '$with_answers'(+, 0), '$with_files'(+, 0), '$in_directory'(+, 0).

'$with_answers'(Terms, Goal) :- '$with_input'(Terms, Goal).

'$with_input'(Content, Goal) :-
    current_input(Current),
    '$stream'(user_input, Standard, _, _, _, _),
    '$supply'(Content, In),
    setup_call_cleanup(( '$set_stream'(In, alias, user_input), set_input(In) ),
                       once(Goal),
                       ( '$set_stream'(Standard, alias, user_input), set_input(Current) )).

'$with_files'(Files, Goal) :-
    tmp_file(test, Directory),
    make_directory(Directory),
    within(Directory, ( make_files(Files), Goal )).

make_files([]).
make_files([Name-Content|Files]) :-
    '$supply_file'(Name, Content),
    make_files(Files).

'$in_directory'(Path, Goal) :-
    '$program_directory'(Home),
    atomic_list_concat([Home, Path], /, Directory),
    within(Directory, Goal).

within(Directory, Goal) :-
    setup_call_cleanup(working_directory(Old, Directory), once(Goal), working_directory(_, Old)).

'$file_text'(Name, Text) :- ( '$file_bytes'(Name, Bytes) -> Text = Bytes ; Text = none ).
