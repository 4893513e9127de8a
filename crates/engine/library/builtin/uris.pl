% The commonest of what library(uri) does in C: splitting, joining and escaping, after RFC 3986.
:- module('$uris',
          [ uri_authority_components/2, uri_components/2, uri_encoded/3, uri_is_global/1,
            uri_query_components/2
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).

uri_components(URI, Parts) :- or_ask(components(URI, Parts), uri_components(URI, Parts)).
uri_is_global(URI) :- or_ask(is_global(URI), uri_is_global(URI)).
uri_encoded(Kind, Value, Text) :- or_ask(encoded(Kind, Value, Text), uri_encoded(Kind, Value, Text)).
uri_query_components(Text, Query) :-
    or_ask(query_components(Text, Query), uri_query_components(Text, Query)).
uri_authority_components(Text, Parts) :-
    or_ask(authority_components(Text, Parts), uri_authority_components(Text, Parts)).

% The versions differ in the uncommon cases, so the user's SWI-Prolog decides those.
or_ask(Ours, Theirs) :- catch(Ours, uncommon, '$external'(Theirs)).

since(Version) :- '$version'(Ours), Ours >= Version.

codes_of(Text, Codes) :-
    (   ( atom(Text) ; string(Text) )
    ->  string_codes(Text, Codes)
    ;   var(Text)
    ->  instantiation_error(Text)
    ;   throw(uncommon)
    ).

word_codes(Word, Codes) :- ( number(Word) -> number_codes(Word, Codes) ; codes_of(Word, Codes) ).

atom_of(Codes, Atom) :- atom_codes(Found, Codes), Atom = Found.

% The text up to one of the stops, or to the end.
until(Stops, Codes) -->
    (   [Code], { \+ memberchk(Code, Stops) }
    ->  { Codes = [Code|Rest] },
        until(Stops, Rest)
    ;   { Codes = [] }
    ).

atom_until(Stops, Atom) --> until(Stops, Codes), { atom_codes(Atom, Codes) }.

components(URI, Components) :-
    (   nonvar(URI)
    ->  codes_of(URI, Codes),
        phrase(split(Found), Codes),
        ( arg(1, Found, Scheme), Scheme == urn, since(90300) -> throw(uncommon) ; true ),
        Components = Found
    ;   nonvar(Components), Components = uri_components(_, _, _, _, _)
    ->  phrase(joined(Components), Codes),
        atom_of(Codes, URI)
    ;   var(Components)
    ->  instantiation_error(URI)
    ;   throw(uncommon)
    ).

split(uri_components(Scheme, Authority, Path, Query, Fragment)) -->
    ( atom_until(`:/?#`, Scheme), { Scheme \== '' }, `:` -> [] ; [] ),
    ( `//` -> atom_until(`/?#`, Authority) ; [] ),
    atom_until(`?#`, Path),
    ( `?` -> atom_until(`#`, Query) ; [] ),
    ( `#` -> atom_until(``, Fragment) ; [] ).

joined(uri_components(Scheme, Authority, Path, Query, Fragment)) -->
    optional(``, Scheme, `:`),
    optional(`//`, Authority, ``),
    optional(``, Path, ``),
    ( { Query == '' ; Query == "" } -> [] ; optional(`?`, Query, ``) ),
    optional(`#`, Fragment, ``).

optional(Before, Part, After) -->
    (   { var(Part) }
    ->  []
    ;   { codes_of(Part, Codes) },
        literal(Before), literal(Codes), literal(After)
    ).

literal(Codes, List, Rest) :- append(Codes, Rest, List).

is_global(URI) :-
    codes_of(URI, Codes),
    until(`:/?#`, [First, Second|Others], Codes, [0':|_]),
    forall(member(Code, [First, Second|Others]), is_plain(Code, `+-.`)).

authority_components(Text, Authority) :-
    (   nonvar(Text)
    ->  codes_of(Text, Codes),
        ( ( memberchk(0'[, Codes) ; memberchk(0'%, Codes) ) -> throw(uncommon) ; true ),
        phrase(authority(Found), Codes),
        Authority = Found
    ;   nonvar(Authority), Authority = uri_authority(User, Password, Host, Port),
        \+ ( nonvar(Host), codes_of(Host, Name), memberchk(0':, Name) )
    ->  ( integer(Port) -> atom_number(Number, Port) ; Number = Port ),
        phrase(( credentials(User, Password), optional(``, Host, ``), optional(`:`, Number, ``) ), Codes),
        atom_of(Codes, Text)
    ;   throw(uncommon)
    ).

authority(uri_authority(User, Password, Host, Port)) -->
    (   atom_until(`:@`, User), ( `:` -> atom_until(`@`, Password) ; [] ), `@`
    ->  []
    ;   []
    ),
    atom_until(`:`, Host),
    ( `:` -> until(``, Codes), { port(Codes, Port) } ; [] ).

port(Codes, Port) :-
    (   length(Codes, Length), Length < 10, forall(member(Code, Codes), between(0'0, 0'9, Code))
    ->  number_codes(Port, [0'0|Codes])
    ;   Codes = [First|_], is_plain(First, ``), First > 0'9
    ->  atom_codes(Port, Codes)
    ;   throw(uncommon)
    ).

credentials(User, Password) -->
    ( { var(User) } -> [] ; optional(``, User, ``), optional(`:`, Password, ``), `@` ).

encoded(Component, Value, Encoded) :-
    ( atom(Component) -> true ; type_error(atom, Component) ),
    ( marks(Component, Marks) -> true ; domain_error(uri_component, Component) ),
    (   nonvar(Value)
    ->  word_codes(Value, Codes),
        phrase(escaped(Codes, Marks), Escaped),
        atom_of(Escaped, Encoded)
    ;   codes_of(Encoded, Codes),
        unescaped(Component, Codes, Value)
    ).

% What a component may hold besides letters and digits.
marks(query_value, `-._~!$'()*,/?@`).
marks(fragment, `-._~!$'()*,&+;=/?@:`).
marks(path, `-._~!$'()*,&+;=/@`).
marks(segment, `-._~!$'()*,&+;=@`).

is_plain(Code, Marks) :-
    (   Code < 128, code_type(Code, alnum)
    ->  true
    ;   memberchk(Code, Marks)
    ).

escaped([], _) --> [].
escaped([Code|Codes], Marks) -->
    (   { is_plain(Code, Marks) }
    ->  [Code]
    ;   { string_bytes([Code], Bytes, utf8) },
        foldl(escaped_byte, Bytes)
    ),
    escaped(Codes, Marks).

escaped_byte(Byte, Codes, Rest) :- format(codes(Codes, Rest), '%~16R~16R', [Byte // 16, Byte mod 16]).

unescaped(Component, Codes, Atom) :-
    phrase(units(Component, Units), Codes),
    once(phrase(utf8(Decoded), Units)),
    atom_of(Decoded, Atom).

units(Component, [Unit|Units]) --> unit(Component, Unit), !, units(Component, Units).
units(_, []) --> [].

unit(_, byte(Byte)) --> `%`, [High, Low], { code_type(High, xdigit(H)), code_type(Low, xdigit(L)), Byte is H*16+L }.
unit(query_value, code(0'\s)) --> `+`.
unit(_, code(Code)) --> [Code].

% Escapes stand for UTF-8 where they can, and otherwise for Latin-1.
utf8([]) --> [].
utf8([Code|Codes]) --> [code(Code)], utf8(Codes).
utf8([Code|Codes]) -->
    [byte(First)],
    (   { First >= 0xc0, ( First < 0xe0 -> Rest = [_] ; First < 0xf0 -> Rest = [_, _] ; Rest = [_, _, _] ) },
        foldl(continuation, Rest)
    ->  { string_bytes(String, [First|Rest], utf8), string_codes(String, [Code]) }
    ;   { Code = First }
    ),
    utf8(Codes).

continuation(Byte) --> [byte(Byte)], { between(0x80, 0xbf, Byte) }.

query_components(Text, Query) :-
    (   nonvar(Text)
    ->  codes_of(Text, Codes),
        (   phrase(parameters(Found), Codes)
        ->  Query = Found
        ;   atom_codes(Culprit, Codes),
            throw(error(syntax_error(illegal_uri_query), context(_, Culprit)))
        )
    ;   is_list(Query), maplist(parameter_text, Query, Parts)
    ->  atomic_list_concat(Parts, &, Text)
    ;   throw(uncommon)
    ).

parameters([], [], []) :- !.
parameters([Name = Value|Parameters]) -->
    until(`=`, NameCodes), `=`, until(`&;`, ValueCodes),
    { unescaped(query_name, NameCodes, Name), unescaped(query_value, ValueCodes, Value) },
    ( [_] -> [] ; [] ),
    parameters(Parameters).

parameter_text(Parameter, Text) :-
    compound(Parameter),
    once(( Parameter = (Name = Value) ; Parameter = Name-Value ; Parameter =.. [Name, Value] )),
    atomic(Name), Name \== [],
    atomic(Value), Value \== [],
    word_codes(Name, Codes),
    forall(member(Code, Codes), ( Code > 127 ; is_plain(Code, `-._~ `) )),
    maplist(encoded(query_value), [Name, Value], Parts),
    atomic_list_concat(Parts, =, Text).
