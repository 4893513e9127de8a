:- module(ctypes,
          [ is_alnum/1, is_alpha/1, is_ascii/1, is_cntrl/1, is_csym/1, is_csymf/1, is_digit/1,
            is_digit/3, is_endfile/1, is_endline/1, is_graph/1, is_lower/1, is_newline/1,
            is_newpage/1, is_paren/2, is_period/1, is_print/1, is_punct/1, is_quote/1,
            is_space/1, is_upper/1, is_white/1, to_lower/2, to_upper/2, upper_lower/2
          ]).

is_alnum(C) :- code_type(C, alnum).
is_alpha(C) :- code_type(C, alpha).
is_ascii(C) :- code_type(C, ascii).
is_cntrl(C) :- code_type(C, cntrl).
is_csym(C) :- code_type(C, csym).
is_csymf(C) :- code_type(C, csymf).
is_digit(C) :- code_type(C, digit).
is_endline(C) :- code_type(C, end_of_line).
is_graph(C) :- code_type(C, graph).
is_lower(C) :- code_type(C, lower).
is_period(C) :- code_type(C, period).
is_print(C) :- code_type(C, graph).
is_punct(C) :- code_type(C, punct).
is_quote(C) :- code_type(C, quote).
is_space(C) :- code_type(C, space).
is_upper(C) :- code_type(C, upper).
is_white(C) :- code_type(C, white).

is_endfile(-1).
is_newline(0'\n).
is_newpage(0'\f).

is_paren(0'(, 0')).
is_paren(0'[, 0']).
is_paren(0'{, 0'}).

is_digit(C, Base, Weight) :-
    (   nonvar(C)
    ->  code_type(C, xdigit(Weight)),
        Weight < Base
    ;   between(1, Base, Place),
        Weight is Place-1,
        (   Weight < 10
        ->  C is 0'0+Weight
        ;   C is 0'a+Weight-10
        )
    ).

to_lower(Code, Lower) :- code_type(Lower, to_lower(Code)).

to_upper(Code, Upper) :- code_type(Upper, to_upper(Code)).

upper_lower(Upper, Lower) :-
    (   nonvar(Upper)
    ->  code_type(Lower, lower(Upper))
    ;   code_type(Upper, upper(Lower))
    ).
