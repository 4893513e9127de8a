% Runs a suite, and says of each test, by its line, that it begins, has passed, or has gone wrong.

:- use_module(library(plunit)).
:- dynamic running/1, confirming/1.

work :-
    receive(replay(Guard, Files, Planted, Suite)),
    guard(Guard),
    files(Files),
    set_prolog_flag(argv, [swipl]),
    load(planted, Planted),
    load(suite, Suite),
    say("loaded", []),
    % The planted tests run with the program loaded, since its hooks may hide plunit's messages.
    run(planted),
    say("suite", []),
    run(suite).

file(planted, '/concolog/planted.plt').
file(suite, '/concolog/suite.plt').

load(Name, Text) :-
    file(Name, File),
    open_string(Text, In),
    load_files(user:File, [stream(In)]).

run(Name) :-
    file(Name, File),
    forall(( plunit:current_unit(Unit, Module, _, _), module_property(Module, file(File)) ),
           ( ignore(run_tests(Unit)), retractall(running(_)) )).

:- multifile user:term_expansion/2, user:message_hook/3.

% The text has been decoded already.
user:term_expansion((:- encoding(_)), []) :-
    prolog_load_context(file, File),
    file(_, File).

user:message_hook(Message, Kind, _) :-
    note(Message, Kind),
    fail.

note(plunit(begin(_:_, _:Line, _)), _) :- !,
    retractall(running(_)),
    assertz(running(Line)),
    say("begin ~d", [Line]).
note(plunit(Message), _) :-
    says_passed(Message), !,
    running(Line),
    say("passed ~d", [Line]).
% The test has been reported, so what follows is about the unit or the whole run.
note(plunit(Message), _) :-
    ends_unit(Message), !,
    retractall(running(_)).
note(_, Kind) :-
    ( Kind == error ; Kind == warning ), !,
    (   running(Line)
    ->  say("wrong ~d", [Line])
    ;   source_location(File, Line),
        file(suite, File)
    ->  say("unloaded ~d", [Line])
    ).

says_passed(progress(_, _, Result)) :- Result == passed.        % until 9.0
says_passed(progress(_, Result, _, _)) :- Result == passed.

ends_unit(end(_)).
ends_unit(end(_, _)).

% A file of findings calls this for each of them as it is loaded, and has no tests.
% A finding may print an error, as a failed assertion does.
confirm(Number, Goal) :-
    assertz(confirming(Number)),
    say("begin ~d", [Number]),
    (   catch(user:Goal, _, fail)
    ->  say("passed ~d", [Number])
    ;   true
    ),
    retractall(confirming(_)),
    say("end", []).

% With no folder to write in, a test that asks for a temporary file shows nothing.
files(folder).
files(no_folder) :-
    forall(member(Head, [tmp_file(_, _), '$tmp_file_stream'(_, _, _, _)]),
           wrap_predicate(system:Head, concolog_files, _, concolog:skip)).

skip :-
    forall(( running(Line) ; confirming(Line) ), say("skipped ~d", [Line])),
    throw(no_temporary_files).

% Where the operating system does not confine the process, the known ways out are closed by name.
guard(confined).
guard(unconfined) :-
    forall(( way_out(Library, Head, Condition), has(Library) ),
           wrap_predicate(Head, concolog, Wrapped, ( Condition -> throw(side_effect) ; Wrapped ))).

has(system).
has(library(Name)) :-
    catch(use_module(library(Name), []), _, fail).

way_out(system, system:Head, true) :-
    member(Head, [ shell(_, _), delete_file(_), rename_file(_, _), make_directory(_),
                   delete_directory(_), tell(_), append(_), protocol(_), protocola(_)
                 ]).
way_out(system, system:Head, ( Mode \== read ; Source = pipe(_) )) :-
    member(Head, [open(Source, Mode, _), open(Source, Mode, _, _)]).
way_out(system, system:see(Source), Source = pipe(_)).
way_out(library(process), process:process_create(_, _, _), true).
way_out(library(filesex), files_ex:Head, true) :-
    member(Head, [link_file(_, _, _), set_time_file(_, _, _), chmod(_, _)]).
way_out(library(unix), unix:Head, true) :-
    member(Head, [fork(_), exec(_), kill(_, _)]).
way_out(library(socket), socket:Head, true) :-
    member(Head, [tcp_socket(_), udp_socket(_), unix_domain_socket(_)]).
