% Dates. The local time zone is taken to be UTC, and the locale to be POSIX. A run that uses either is unstable.
:- module('$dates', [date_time_stamp/2, format_time/3, format_time/4, stamp_date_time/3]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).

date_time_stamp(Date, Stamp) :-
    time_of(Date, Time),
    stamp(Time, Found),
    Stamp = Found.

stamp_date_time(Stamp, Date, Zone) :-
    ( number(Stamp) -> true ; must_be(float, Stamp) ),
    (   Zone == local
    ->  '$unstable',
        Offset = 0, Name = 'UTC', Saving = false
    ;   Zone == 'UTC'
    ->  Offset = 0, Name = 'UTC', Saving = (-)
    ;   ( atom(Zone) ; Zone == [] )
    ->  domain_error(timezone, Zone)
    ;   check_field(Zone), Offset = Zone, Name = (-), Saving = (-)
    ),
    split_stamp(Stamp, Whole, Fraction),
    fields(Whole-Offset, Year, Month, Day, Hour, Minute, Seconds),
    Second is Seconds + truncate(Fraction*1.0e9)/1.0e9,
    Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Saving).

split_stamp(Stamp, Whole, Fraction) :-
    ( abs(Stamp) < 1.0e15 -> true ; '$lacking'(stamp_date_time(Stamp)) ),
    Whole is floor(Stamp),
    Fraction is float(Stamp-Whole).

fields(Seconds, Year, Month, Day, Hour, Minute, Second) :-
    Days is Seconds div 86400,
    calendar_date(Days, Year, Month, Day),
    Hour is Seconds mod 86400 // 3600,
    Minute is Seconds mod 3600 // 60,
    Second is Seconds mod 60.

% A time is time(Year, Month, Day, Hour, Minute, Second, Fraction, Zone). Zone is zone(Offset, Name),
% or `local` if the fields are those of a clock in the local zone.
time_of(Date, time(Year, Month, Day, Hour, Minute, Second, Fraction, Zone)) :-
    (   var(Date)
    ->  instantiation_error(Date)
    ;   Date = date(Y, M, D)
    ->  maplist(check_field, [Y, M, D]),
        [H, N, S] = [0, 0, 0]
    ;   Date = date(Y, M, D, H, N, S, Offset, Name, Saving)
    ->  check_field(Y),
        (   '$version'(Version), Version >= 90200
        ->  defaults([S, N, H, D, M], [0.0, 0, 0, 1, 1])
        ;   maplist(check_field, [M, D, H, N])
        ),
        ( number(S) -> true ; must_be(float, S) ),
        maplist(check_field, [N, H, D, M]),
        zone(Offset, Name, Saving, Zone)
    ;   type_error(time, Date)
    ),
    split_stamp(S, Seconds, Fraction),
    (   var(Zone)
    ->  Zone = local,
        stamp(time(Y, M, D, H, N, Seconds, 0, zone(0, -)), Stamp),
        ( Stamp =:= -1 -> '$lacking'(date_time_stamp(Date)) ; true ),
        fields(truncate(Stamp), Year, Month, Day, Hour, Minute, Second)
    ;   [Year, Month, Day, Hour, Minute, Second] = [Y, M, D, H, N, Seconds]
    ).

% The smallest fields may be left unbound.
defaults([Field|Fields], [Default|Defaults]) :-
    var(Field),
    !,
    Field = Default,
    defaults(Fields, Defaults).
defaults(_, _).

check_field(Field) :-
    must_be(integer, Field),
    ( abs(Field) < 100000000 -> true ; '$lacking'('a huge field of a date') ).

zone(Offset, Name, Saving, Zone) :-
    ( var(Offset) -> true ; check_field(Offset) ),
    ( ( var(Name) ; Name == [] ) -> true ; must_be(atom, Name) ),
    (   ( var(Saving) ; memberchk(Saving, [-, true, false, on, off, 0, 1]) )
    ->  true
    ;   type_error(bool, Saving)
    ),
    (   nonvar(Offset)
    ->  Zone = zone(Offset, Name)
    ;   ( var(Saving) ; Saving == (-) )
    ->  '$unstable',
        Offset = 0,
        ignore(Name = 'UTC'),
        ignore(Saving = false)
    ;   '$lacking'(date(Saving))
    ).

stamp(time(Year, Month, Day, Hour, Minute, Second, Fraction, Zone), Stamp) :-
    offset(Zone, Offset),
    day_number(Year, Month, Day, Days),
    Stamp is float(((Days * 24 + Hour) * 60 + Minute) * 60 + Offset + Second) + Fraction.

offset(zone(Offset, _), Offset).
offset(local, 0) :- '$unstable'.

% Days since the start of 1970. Years begin in March here, so that a leap day comes last.
day_number(Year, Month, Day, Days) :-
    Years is Year + (Month - 3) div 12,
    Months is (Month - 3) mod 12,
    Leaps is Years div 4 - Years div 100 + Years div 400,
    Days is 365 * Years + Leaps + (153 * Months + 2) // 5 + Day - 719469.

% No year is far from the mean length, so the guess is at most one year out.
calendar_date(Days, Year, Month, Day) :-
    Guess is 1970 + Days * 400 div 146097,
    member(Error, [1, 0, -1]),
    Year is Guess + Error,
    between(1, 12, Remaining),
    Month is 13 - Remaining,
    day_number(Year, Month, 1, First),
    First =< Days,
    !,
    Day is Days - First + 1.

format_time(Sink, Format, Time) :- write_time(Sink, Format, Time, local).

format_time(Sink, Format, Time, Locale) :-
    must_be(atom, Locale),
    ( Locale == posix -> write_time(Sink, Format, Time, posix) ; domain_error(locale, Locale) ).

write_time(Sink, Format, Given, Locale) :-
    text_to_string(Format, Text),
    string_chars(Text, Characters),
    (   number(Given)
    ->  split_stamp(Given, Whole, Fraction),
        fields(Whole, Year, Month, Day, Hour, Minute, Second),
        Time = time(Year, Month, Day, Hour, Minute, Second, Fraction, zone(0, 'UTC')),
        Origin = stamp
    ;   time_of(Given, Time),
        Origin = date
    ),
    format(Sink, '~@', [write_parts(Characters, context(Time, Origin, Locale))]).

write_parts([], _).
write_parts([Character|Characters], Context) :-
    (   Character == '%'
    ->  directive(Directive, Characters, Rest),
        write_part(Directive, Context)
    ;   put_char(Character),
        Rest = Characters
    ),
    write_parts(Rest, Context).

directive(Directive) --> count(none, Count), letter(Count, Directive).

count(Seen, Count) -->
    (   [Digit], { char_type(Digit, digit(Weight)) }
    ->  { Seen == none -> More = Weight ; More is Seen*10+Weight },
        count(More, Count)
    ;   { Count = Seen }
    ).

letter(Count, f(Digits)) --> [f], !, { Count == none -> Digits = 6 ; Digits = Count }.
letter(_, ':z') --> ( [:] ; ['O'] ), [z], !.
letter(_, Letter) --> [Letter], !.
letter(_, _) --> { '$lacking'(format_time('%')) }.

write_part(Directive, Context) :-
    Context = context(Time, Origin, Locale),
    (   (   Origin == stamp, Directive \= f(_), \+ memberchk(Directive, [s, n, t, '%'])
        ;   memberchk(Directive, [c, h, p, 'P', x, 'X'])
        ;   Locale == local, memberchk(Directive, [a, 'A', b, 'B'])
        )
    ->  '$unstable'
    ;   true
    ),
    (   shorthand(Directive, Format)
    ->  atom_chars(Format, Characters),
        (   Directive \== (+)
        ->  write_parts(Characters, Context)
        ;   arg(1, Time, Year), between(1000, 9999, Year)
        ->  write_parts(Characters, context(Time, Origin, posix))
        ;   '$lacking'(format_time(+))
        )
    ;   padded(Directive, Time, Expression, Width, Padding)
    ->  Number is Expression,
        ( Number >= 0, Number < 10^Width -> true ; '$lacking'(format_time(Directive, Number)) ),
        atom_length(Number, Length),
        Missing is Width-Length,
        format('~*c~d', [Missing, Padding, Number])
    ;   word(Directive, Time, Word)
    ->  write(Word)
    ;   Directive = f(_)
    ->  true
    ;   atom_concat('%', Directive, Culprit),
        existence_error(format, Culprit)
    ).

shorthand(c, '%a %b %e %T %Y').
shorthand(+, '%a %b %e %T %Y').
shorthand('D', '%m/%d/%y').
shorthand(x, '%m/%d/%y').
shorthand('F', '%Y-%m-%d').
shorthand(h, '%b').
shorthand(r, '%I:%M:%S %p').
shorthand('R', '%H:%M').
shorthand('T', '%H:%M:%S').
shorthand('X', '%H:%M:%S').

padded('C', Time, Year div 100, 2, 0'0) :- arg(1, Time, Year).
padded(y, Time, Year rem 100, 2, 0'0) :- arg(1, Time, Year).
padded(m, Time, Month, 2, 0'0) :- arg(2, Time, Month).
padded(d, Time, Day, 2, 0'0) :- arg(3, Time, Day).
padded(e, Time, Day, 2, 0'\s) :- arg(3, Time, Day).
padded('H', Time, Hour, 2, 0'0) :- arg(4, Time, Hour).
padded(k, Time, Hour, 2, 0'\s) :- arg(4, Time, Hour).
padded('I', Time, (Hour+11) rem 12 + 1, 2, 0'0) :- arg(4, Time, Hour).
padded(l, Time, (Hour+11) rem 12 + 1, 2, 0'\s) :- arg(4, Time, Hour).
padded('M', Time, Minute, 2, 0'0) :- arg(5, Time, Minute).
padded('S', Time, Second, 2, 0'0) :- arg(6, Time, Second).
padded(j, Time, Day+1, 3, 0'0) :- place(Time, _, _, Day).
padded(u, Time, (Weekday+6) mod 7 + 1, 1, 0'0) :- place(Time, _, Weekday, _).
padded(w, Time, Weekday, 1, 0'0) :- place(Time, _, Weekday, _).
padded('U', Time, (Day + 7 - Weekday) // 7, 2, 0'0) :- place(Time, _, Weekday, Day).
padded('W', Time, (Day + 7 - (Weekday+6) mod 7) // 7, 2, 0'0) :- place(Time, _, Weekday, Day).
padded('V', Time, Week, 2, 0'0) :- iso_week(Time, _, Week).
padded(g, Time, Year mod 100, 2, 0'0) :- iso_week(Time, Year, _).

word('Y', Time, Year) :- arg(1, Time, Year).
word('G', Time, Year) :- iso_week(Time, Year, _).
word('A', Time, Name) :-
    place(Time, _, Weekday, _),
    nth0(Weekday, ['Sunday', 'Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday'], Name).
word('B', Time, Name) :-
    arg(2, Time, Month),
    (   nth1(Month, [ 'January', 'February', 'March', 'April', 'May', 'June', 'July', 'August',
                      'September', 'October', 'November', 'December'
                    ], Name)
    ->  true
    ;   '$lacking'(format_time('B', Month))
    ).
word(a, Time, Short) :- word('A', Time, Name), sub_atom(Name, 0, 3, _, Short).
word(b, Time, Short) :- word('B', Time, Name), sub_atom(Name, 0, 3, _, Short).
word(p, Time, Half) :- arg(4, Time, Hour), ( Hour < 12 -> Half = 'AM' ; Half = 'PM' ).
word('P', Time, Half) :- word(p, Time, Upper), downcase_atom(Upper, Half).
word(s, Time, Seconds) :- stamp(Time, Stamp), format(atom(Seconds), '~0f', [Stamp]).
word(f(Count), Time, Digits) :-
    Count > 0,
    ( Count =< 40 -> true ; '$lacking'(format_time(f, Count)) ),
    stamp(Time, Stamp),
    format(atom(Text), '~*f', [Count, Stamp]),
    sub_atom(Text, _, Count, 0, Digits).
word(z, Time, Text) :- offset_text(Time, '', Text).
word(':z', Time, Text) :- offset_text(Time, :, Text).
word('Z', Time, Name) :-
    (   arg(8, Time, zone(_, Name)), atom(Name), Name \== (-)
    ->  true
    ;   '$unstable',
        Name = 'UTC'
    ).
word(n, _, '\n').
word(t, _, '\t').
word('%', _, '%').

offset_text(Time, Separator, Text) :-
    arg(8, Time, Zone),
    offset(Zone, Offset),
    Minutes is abs(Offset) // 60,
    ( Offset < 60 -> Sign = (+) ; Sign = (-) ),
    Digits = [Minutes // 600 mod 10, Minutes // 60 mod 10, Separator, Minutes mod 60 // 10, Minutes mod 10],
    format(atom(Text), '~w~d~d~w~d~d', [Sign|Digits]).

% The number of the day since 1970, in its week from Sunday, and in its year, each from 0.
place(time(Year, Month, Day, Hour, Minute, Second, _, _), Days, Weekday, InYear) :-
    day_number(Year, Month, Day, Nominal),
    Days is Nominal + ((Hour * 60 + Minute) * 60 + Second) div 86400,
    Weekday is (Days + 4) mod 7,
    in_year(Days, _, InYear).

in_year(Days, Year, InYear) :-
    calendar_date(Days, Year, _, _),
    day_number(Year, 1, 1, First),
    InYear is Days - First.

% A week belongs to the year of its Thursday.
iso_week(Time, Year, Week) :-
    place(Time, Days, Weekday, _),
    in_year(Days, Own, _),
    ( arg(1, Time, Own) -> true ; '$lacking'(format_time('V', Time)) ),
    Thursday is Days - (Weekday + 6) mod 7 + 3,
    in_year(Thursday, Year, InYear),
    Week is InYear // 7 + 1.
