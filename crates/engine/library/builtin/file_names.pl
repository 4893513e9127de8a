% File names as text, on a POSIX system. Nothing here looks at the disk.
:- module('$file_names',
          [ file_base_name/2, file_directory_name/2, file_name_extension/3, is_absolute_file_name/1,
            prolog_to_os_filename/2, wildcard_match/2, wildcard_match/3
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).

% The codes of a name. The locale decides whether it may have any beyond ASCII.
name_codes(Name, Codes) :-
    atom_length(Name, Length),
    string_codes(Name, Codes),
    ( ( Length > 1000 ; memberchk(0, Codes) ) -> '$lacking'('a file name that is very long or holds a zero') ; true ),
    ( member(Code, Codes), Code > 127 -> '$unstable' ; true ).

is_name(Name) :- ( atomic(Name) -> true ; is_of_type(text, Name) ).

atom_of(Codes, Atom) :- atom_codes(Found, Codes), Atom = Found.

file_base_name(Path, Base) :-
    last_part(Path, Before, Last),
    ( Last == [], Before = whole([0'/|_]) -> Base = (/) ; reverse(Last, Codes), atom_of(Codes, Base) ).

file_directory_name(Path, Directory) :-
    last_part(Path, Before, _),
    (   Before = whole(Codes)
    ->  ( Codes = [0'/|_] -> Directory = (/) ; Directory = '.' )
    ;   reverse(Before, Codes),
        atom_of(Codes, Directory)
    ).

% The last part of a path and what comes before it, both reversed. If nothing does, that is whole(Codes).
last_part(Path, Before, Last) :-
    name_codes(Path, Codes),
    reverse(Codes, Reversed),
    phrase(( slashes, part(`/`, Last), slashes ), Reversed, Rest),
    ( Rest == [] -> Before = whole(Codes) ; Before = Rest ).

slashes --> ( `/` -> slashes ; [] ).

part(Stops, Codes) -->
    (   [Code], { \+ memberchk(Code, Stops) }
    ->  { Codes = [Code|Rest] },
        part(Stops, Rest)
    ;   { Codes = [] }
    ).

file_name_extension(Base, Extension, Name) :-
    nonvar(Name),
    !,
    name_codes(Name, Codes),
    (   extension(Codes, Front, Back)
    ->  ( is_name(Extension) -> undotted(Extension, Back) ; atom_of(Back, Extension) ),
        atom_of(Front, Base)
    ;   Extension = '',
        Base = Name
    ).
file_name_extension(Base, Extension, Name) :-
    name_codes(Base, Codes),
    undotted(Extension, Back),
    (   (   Back == []
        ;   extension(Codes, Front, Own), last(Front, Last), Last \== 0'/, ( Back == Own ; Back == [0'.|Own] )
        )
    ->  Name = Base
    ;   append(Codes, [0'.|Back], Whole),
        atom_of(Whole, Name)
    ).

extension(Codes, Front, Back) :-
    reverse(Codes, Reversed),
    part(`./`, Last, Reversed, [0'.|Before]),
    reverse(Before, Front),
    reverse(Last, Back).

undotted(Extension, Codes) :-
    name_codes(Extension, Given),
    ( Given = [0'.|Rest] -> Codes = Rest ; Codes = Given ).

is_absolute_file_name(Name) :-
    (   is_of_type(text, Name)
    ->  name_codes(Name, Codes),
        (   Codes = [0'/|_]
        ->  true
        ;   part(`:`, Scheme, Codes, [0':, 0'/, 0'/|_]),
            Scheme = [_, _|_],
            forall(member(Code, Scheme), between(0'a, 0'z, Code))
        )
    ;   nonvar(Name),
        '$lacking'(is_absolute_file_name/1)
    ).

prolog_to_os_filename(Path, Native) :- Path = Native.

wildcard_match(Pattern, Name) :- wildcard_match(Pattern, Name, []).

wildcard_match(Pattern, Name, Options) :-
    name_codes(Pattern, Codes),
    name_codes(Name, Text),
    (   ( Options == [] ; Options == [case_sensitive(true)] ),
        phrase(pattern(``, Items), Codes)
    ->  once(phrase(matches(Items), Text))
    ;   '$external'(wildcard_match(Pattern, Name, Options))
    ).

pattern(Stops, Items) -->
    (   [Code], { \+ memberchk(Code, Stops) }
    ->  item(Code, Item),
        { Items = [Item|Rest] },
        pattern(Stops, Rest)
    ;   { Items = [] }
    ).

item(0'*, run) --> !.
item(0'?, any) --> !.
item(0'\\, code(Code)) --> !, [Code].
item(0'[, set(Ranges)) --> !, ranges(Ranges).
item(0'{, either(Patterns)) --> !, alternatives(Patterns).
item(Code, code(Code)) --> [].

ranges([]) --> `]`, !.
ranges([Low-High|Ranges]) -->
    [Low],
    { Low \== 0'\\ },
    ( `-`, [High], { High \== 0'] } -> [] ; { High = Low } ),
    ranges(Ranges).

alternatives([Items|Patterns]) -->
    pattern(`,}`, Items),
    ( `,` -> alternatives(Patterns) ; `}`, { Patterns = [] } ).

matches([]) --> [].
matches([Item|Items]) --> match(Item), matches(Items).

match(run) --> [] ; [_], match(run).
match(any) --> [_].
match(code(Code)) --> [Code].
match(set(Ranges)) --> [Code], { member(Low-High, Ranges), Code >= Low, Code =< High -> true }.
match(either(Patterns)) --> { member(Items, Patterns) }, matches(Items).
