% The start of every driver: it talks to concolog. The program finds its input at an end.

:- module(concolog, []).
:- set_module(base(system)).
:- set_prolog_flag(double_quotes, string).
:- dynamic channel/2.

main :-
    stream_property(In, alias(user_input)),
    stream_property(Out, alias(user_output)),
    set_stream(Out, encoding(utf8)),
    set_stream(Out, newline(posix)),
    assertz(channel(In, Out)),
    open_string("", Empty),
    set_stream(Empty, alias(user_input)),
    set_input(Empty),
    work,
    say("done", []),
    % Halting would run the program's main goal or its at_halt/1 goals. concolog ends the process.
    receive(_).

receive(Term) :-
    channel(In, _),
    read_term(In, Term, [module(concolog)]).

say(Format, Arguments) :-
    channel(_, Out),
    format(string(Line), Format, Arguments),
    format(Out, "~n%concolog ~w~n", [Line]),
    flush_output(Out).
