% Runs the goal with this text on standard input.
with_input(Text, Goal) :-
    current_input(Current),
    stream_property(Standard, alias(user_input)),
    setup_call_cleanup(
        ( open_string(Text, In), set_stream(In, alias(user_input)), set_input(In) ),
        once(Goal),
        ( set_stream(Standard, alias(user_input)),
          set_input(Current),
          ( is_stream(In) -> close(In) ; true )
        )).

% Runs the goal as if these terms were typed, one for each read.
with_answers(Terms, Goal) :-
    with_output_to(string(Text),
                   forall(lists:member(Term, Terms), format("~k .~n", [Term]))),
    with_input(Text, Goal).

% Runs the goal in a temporary directory that has these files. Each holds a
% string, or a list of terms.
with_files(Files, Goal) :-
    tmp_file(test, Directory),
    setup_call_cleanup(
        ( make_directory(Directory), working_directory(Old, Directory) ),
        ( forall(lists:member(Name-Content, Files),
                 ( file_directory_name(Name, Parent),
                   make_directory_path(Parent),
                   open(Name, write, Out, [encoding(utf8)]),
                   (   string(Content)
                   ->  write(Out, Content)
                   ;   forall(lists:member(Term, Content), format(Out, "~k .~n", [Term]))
                   ),
                   close(Out)
                 )),
          once(Goal)
        ),
        ( working_directory(_, Old), delete_directory_and_contents(Directory) )).

% The bytes that a file holds, or none if it is not there.
file_text(Name, Text) :-
    (   exists_file(Name)
    ->  read_file_to_string(Name, Text, [encoding(octet)])
    ;   Text = none
    ).

% Runs the goal in a directory that is named from the program's own.
in_directory(Path, Goal) :-
    once(program_directory(Home)),
    atomic_list_concat([Home, Path], /, Directory),
    setup_call_cleanup(working_directory(Old, Directory),
                       once(Goal),
                       working_directory(_, Old)).

% Like with_output_to/2, and also takes what is written to user_output by name.
with_all_output_to(Sink, Goal) :-
    stream_property(Standard, alias(user_output)),
    with_output_to(Sink,
        setup_call_cleanup(( current_output(Out), set_stream(Out, alias(user_output)) ),
                           once(Goal),
                           set_stream(Standard, alias(user_output)))).

% Runs the goal, and drops its messages and what it writes to standard error.
quietly(Goal) :-
    stream_property(Standard, alias(user_error)),
    setup_call_cleanup(
        ( open_null_stream(Null),
          set_stream(Null, alias(user_error)),
          asserta(user:thread_message_hook(_, _, _), Hook)
        ),
        once(Goal),
        ( erase(Hook), set_stream(Standard, alias(user_error)), close(Null) )).
