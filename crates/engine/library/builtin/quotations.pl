% Runs the parsers of quasi-quotations for the reader.
:- module('$quotations',
          ['$parse_quotations'/2, '$declare_quotation_syntax'/2, '$quotation_text'/2]).
:- dynamic syntax/2, being_read/1.

% In SWI-Prolog the content points into the reader, so no term that a program or a test makes is one.
'$quotation_text'(Content, Text) :-
    (   being_read(Known), Known == Content
    ->  arg(1, Content, Text)
    ;   '$lacking'('a quasi-quotation that is not being read')
    ).

'$declare_quotation_syntax'(Module, Name) :-
    ( syntax(Name, Module) -> true ; assertz(syntax(Name, Module)) ).

'$parse_quotations'([], _).
'$parse_quotations'([quasi_quotation(Syntax, Content, Names, Result)|Quotations], Module) :-
    (   callable(Syntax)
    ->  Syntax =.. [Name|Arguments]
    ;   throw(error(syntax_error(invalid_quasi_quotation_syntax(Syntax)), _))
    ),
    Goal =.. [Name, Content, Arguments, Names, Result],
    (   \+ is_declared(Module, Name, Goal)
    ->  throw(error(syntax_error(unknown_quasi_quotation_syntax(Syntax, Module)), _))
    ;   setup_call_cleanup(asserta(being_read(Content)), once(Module:Goal), retractall(being_read(Content)))
    ->  '$parse_quotations'(Quotations, Module)
    ;   throw(error(syntax_error(quasi_quote_parser_failed), _))
    ).

is_declared(Module, Name, Goal) :-
    '$is_defined'(Module, Name/4),
    predicate_property(Module:Goal, implementation_module(Home)),
    syntax(Name, Home).
