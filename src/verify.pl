% Runs a generated suite, and logs how each test went, by its line.
%
%     swipl verify.pl -- SUITE LOG

:- module(concolog_verify, []).
:- use_module(library(plunit)).
:- use_module(library(prolog_wrap)).

:- dynamic suite/1, running/1.

main :-
    current_prolog_flag(argv, Arguments),
    append(_, [Suite, Log], Arguments),
    open(Log, write, _, [alias(concolog_log), buffer(line)]),
    assertz(suite(Suite)),
    forall(forbidden(Head), wrap_predicate(system:Head, concolog, _, throw(side_effect(Head)))),
    forall(opening(Head, Mode),
           wrap_predicate(system:Head, concolog, Open, (Mode == read -> Open ; throw(side_effect(Head))))),
    set_prolog_flag(argv, [swipl]),
    load_files(user:Suite, []),
    log(loaded, 0),
    forall(( plunit:current_unit(Unit, Module, _, _), module_property(Module, file(Suite)) ),
           ignore(run_tests(Unit))),
    log(done, 0),
    halt(0).

% No test that is replayed should get to these. If one does, the engine was wrong about its path.
forbidden(shell(_, _)).
forbidden(delete_file(_)).
forbidden(rename_file(_, _)).
forbidden(make_directory(_)).
forbidden(delete_directory(_)).
forbidden(tell(_)).
forbidden(append(_)).

opening(open(_, Mode, _), Mode).
opening(open(_, Mode, _, _), Mode).

% A file of findings calls this for each of them as it is loaded, and has no tests.
confirm(Number, Goal) :-
    log(begin, Number),
    (   catch(user:Goal, _, fail)
    ->  log(end, Number)
    ;   true
    ).

log(Event, Line) :-
    format(concolog_log, '~w ~d~n', [Event, Line]).

:- multifile user:message_hook/3.

user:message_hook(Message, Kind, _) :-
    note(Message, Kind).

note(plunit(begin(_, _:Line, _)), _) :- !,
    asserta(running(Line)),
    log(begin, Line).
note(plunit(end(_, _:Line, _)), _) :- !,
    retractall(running(_)),
    log(end, Line).
note(plunit(failed(_, _, Line, _)), _) :- !,
    log(wrong, Line).
note(plunit(nondet(_, Line, _)), _) :- !,
    log(wrong, Line).
note(plunit(progress(_, _, _)), _) :- !.
note(_, Kind) :-
    memberchk(Kind, [error, warning]),
    (   running(Line)
    ->  true
    ;   source_location(File, Line),
        suite(File)
    ),
    log(wrong, Line).
