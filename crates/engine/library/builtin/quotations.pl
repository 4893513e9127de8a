% Runs the parsers of quasi-quotations for the reader.
:- module('$quotations', ['$parse_quotations'/2, '$declare_quotation_syntax'/2]).
:- dynamic syntax/2.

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
    ;   call(Module:Goal)
    ->  '$parse_quotations'(Quotations, Module)
    ;   throw(error(syntax_error(quasi_quote_parser_failed), _))
    ).

is_declared(Module, Name, Goal) :-
    '$is_defined'(Module, Name/4),
    predicate_property(Module:Goal, implementation_module(Home)),
    syntax(Name, Home).
