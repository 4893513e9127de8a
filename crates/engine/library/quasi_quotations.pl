:- module(quasi_quotations,
          [ with_quasi_quotation_input/3, phrase_from_quasi_quotation/2,
            quasi_quotation_syntax_error/1, quasi_quotation_syntax/1
          ]).
:- use_module(library(error)).
:- meta_predicate with_quasi_quotation_input(+, -, 0), phrase_from_quasi_quotation(//, +),
                  quasi_quotation_syntax(4).

quasi_quotation_syntax(Qualified) :-
    strip_module(Qualified, Module, Name),
    must_be(atom, Name),
    '$declare_quotation_syntax'(Module, Name).

with_quasi_quotation_input(Content, Stream, Goal) :-
    '$quotation_text'(Content, Text),
    setup_call_cleanup(open_string(Text, Stream), parse(Goal), close(Stream)).

phrase_from_quasi_quotation(Grammar, Content) :-
    '$quotation_text'(Content, Text),
    string_codes(Text, Codes),
    parse(phrase(Grammar, Codes)).

parse(Goal) :-
    ( call(Goal) -> true ; quasi_quotation_syntax_error(quasi_quotation_parser_failed) ).

quasi_quotation_syntax_error(Error) :- throw(error(syntax_error(Error), _)).
