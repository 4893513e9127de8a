:- module(writef, [swritef/2, swritef/3, writef/1, writef/2]).

swritef(String, Template) :- swritef(String, Template, []).

swritef(String, Template, Arguments) :-
    with_output_to(string(String), writef(Template, Arguments)).

writef(Template) :- writef(Template, []).

writef(Template, Arguments) :-
    (   ( atom(Template) ; string(Template) )
    ->  atom_codes(Template, Codes)
    ;   Codes = Template
    ),
    ignore(fill(Codes, Arguments)).

fill([], _).
fill([Code|Codes], Arguments) :-
    (   Code == 0'%,
        directive(Arguments, Unused, Codes, Rest)
    ->  fill(Rest, Unused)
    ;   Code == 0'\\,
        escape(Escaped, Codes, Rest)
    ->  put_code(Escaped),
        fill(Rest, Arguments)
    ;   put_code(Code),
        fill(Codes, Arguments)
    ).

directive([Term|Unused], Unused) --> `w`, { write(Term) }.
directive([Term|Unused], Unused) --> `d`, { write_canonical(Term) }.
directive([Term|Unused], Unused) --> `q`, { writeq(Term) }.
directive([Term|Unused], Unused) --> ( `p` ; `t` ), { print(Term) }.
directive([Code|Unused], Unused) --> `n`, { put_code(Code) }.
directive([Codes|Unused], Unused) --> `s`, { maplist(put_code, Codes) }.
directive([Term, Times|Unused], Unused) --> `r`, { forall(between(1, Times, _), write(Term)) }.
directive(Unused, Unused) --> `f`.
directive([Term|Unused], Unused) -->
    decimal(Width), [Letter],
    { char_code(Char, Letter), downcase_atom(Char, Side), aligned(Side, Width, Term) }.

escape(0'\n) --> `n` ; `l` ; `r`.
escape(0'\t) --> `t`.
escape(0'\\) --> `\\`.
escape(0'%) --> `%`.
escape(Code) --> decimal(Code), { Code < 128 }.

decimal(Number) --> digits([_, _, _], Digits), { Digits \== [], number_codes(Number, Digits) }.

% The first argument has an element for each digit that may still come.
digits([_|Room], [Digit|Digits]) --> [Digit], { code_type(Digit, digit) }, !, digits(Room, Digits).
digits(_, []) --> [].

aligned(Side, Width, Term) :-
    (   is_list(Term),
        forall(member(Code, Term), ( integer(Code), between(0, 255, Code) ))
    ->  string_codes(Text, Term)
    ;   format(string(Text), "~w", [Term])
    ),
    string_length(Text, Length),
    Spare is Width-Length,
    margins(Side, Spare, Left, Right),
    format("~*c~s~*c", [Left, 0'\s, Text, Right, 0'\s]).

margins(l, Spare, 0, Right) :- Right is max(1, Spare).
margins(r, Spare, Left, 0) :- Left is max(1, Spare).
margins(c, Spare, Left, Right) :-
    Left is max(1, round(Spare/2)),
    Right is max(1, Spare-Left).
