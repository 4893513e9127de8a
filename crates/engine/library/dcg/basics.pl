:- module(dcg_basics,
          [ alpha_to_lower//1, atom//1, blank//0, blanks//0, blanks_to_nl//0, csym//1,
            digit//1, digits//1, eol//0, eos//0, float//1, integer//1, nonblank//1, nonblanks//1,
            number//1, prolog_var_name//1, remainder//1, string//1, string_without//2,
            white//0, whites//0, xdigit//1, xdigits//1, xinteger//1
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).

string_without(Stops, Codes) -->
    { string(Stops) -> string_codes(Stops, StopCodes) ; StopCodes = Stops },
    codes_until(StopCodes, Codes).

codes_until(Stops, [C|Cs]) --> [C], { \+ memberchk(C, Stops) }, !, codes_until(Stops, Cs).
codes_until(_, []) --> [].

string([]) --> [].
string([C|Cs]) --> [C], string(Cs).

blank --> [C], { nonvar(C), code_type(C, space) }.

blanks --> ( blank -> blanks ; [] ).

nonblank(C) --> [C], { code_type(C, graph) }.

nonblanks([C|Cs]) --> nonblank(C), !, nonblanks(Cs).
nonblanks([]) --> [].

blanks_to_nl --> "\n", !.
blanks_to_nl --> blank, !, blanks_to_nl.
blanks_to_nl --> eos.

white --> [C], { nonvar(C), code_type(C, white) }.

whites --> ( white -> whites ; [] ).

alpha_to_lower(Lower) -->
    [C],
    {   nonvar(C)
    ->  code_type(C, alpha),
        (   code_type(C, upper(Folded))
        ->  Lower = Folded
        ;   Lower = C
        )
    ;   Lower = C
    }.

csym(Name) --> { nonvar(Name) }, formatted('~w', Name).
csym(Name) --> [C], { code_type(C, csymf) }, symbol_codes(Cs), { atom_codes(Name, [C|Cs]) }.

symbol_codes([C|Cs]) --> [C], { code_type(C, csym) }, !, symbol_codes(Cs).
symbol_codes([]) --> [].

digit(C) --> [C], { code_type(C, digit) }.

digits([C|Cs]) --> digit(C), !, digits(Cs).
digits([]) --> [].

integer(N) --> { nonvar(N) }, !, formatted('~d', N).
integer(N) --> signed_digits(Codes), { number_codes(N, Codes) }.

float(X) --> number(X), { float(X) }.

number(N) --> { nonvar(N) }, !, { must_be(number, N) }, formatted('~w', N).
number(N) -->
    signed_digits(Whole),
    fraction(Fraction),
    exponent(Exponent),
    { append([Whole, Fraction, Exponent], Codes),
      number_codes(N, Codes)
    }.

signed_digits(Codes) -->
    (   "-"
    ->  { Codes = [0'-, C|Cs] }
    ;   "+"
    ->  { Codes = [C|Cs] }
    ;   { Codes = [C|Cs] }
    ),
    digits([C|Cs]).

fraction(Codes) --> ( ".", digits([C|Cs]) -> { Codes = [0'., C|Cs] } ; { Codes = [] } ).

exponent(Codes) -->
    (   ( "e" ; "E" )
    ->  signed_digits(Digits),
        { Codes = [0'e|Digits] }
    ;   { Codes = [] }
    ).

xinteger(N) --> { integer(N) }, !, formatted('~16r', N).
xinteger(N) -->
    sign(Sign),
    xdigit(First),
    xdigits(Weights),
    { hexadecimal(Weights, First, Magnitude),
      N is Sign*Magnitude
    }.

sign(Sign) --> ( "-" -> { Sign = -1 } ; "+" -> { Sign = 1 } ; { Sign = 1 } ).

hexadecimal([], N, N).
hexadecimal([Weight|Weights], SoFar, N) :-
    Next is SoFar*16+Weight,
    hexadecimal(Weights, Next, N).

xdigit(Weight) --> [C], { code_type(C, xdigit(Weight)) }.

xdigits([Weight|Weights]) --> xdigit(Weight), !, xdigits(Weights).
xdigits([]) --> [].

eos([], []).

eol --> "\n", !.
eol --> "\r\n", !.
eol --> eos.

remainder(Rest, Rest, []).

prolog_var_name(Name) -->
    [C],
    { code_type(C, prolog_var_start) },
    !,
    name_codes(Cs),
    { atom_codes(Name, [C|Cs]) }.

name_codes([C|Cs]) --> [C], { code_type(C, prolog_identifier_continue) }, !, name_codes(Cs).
name_codes([]) --> [].

atom(Atom) --> { must_be(ground, Atom) }, formatted('~w', Atom).

formatted(Format, Value, Codes, Rest) :- format(codes(Codes, Rest), Format, [Value]).
