% Dates with an explicit offset. The local time zone belongs to the real machine.
:- module('$dates', [date_time_stamp/2, stamp_date_time/3, date_time_value/3]).

date_time_stamp(Date, Stamp) :-
    (   nonvar(Date),
        Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Zone, Saving),
        maplist(integer, [Year, Month, Day, Hour, Minute, Offset]),
        number(Second),
        forall(member(Field, [Year, Month, Day, Hour, Minute, Second, Offset]), abs(Field) < 1000000)
    ->  check_zone(Zone, Saving),
        day_number(Year, Month, Day, Days),
        Stamp is float(((Days * 24 + Hour) * 60 + Minute) * 60 + Offset + Second)
    ;   '$lacking'(date_time_stamp/2)
    ).

% The offset decides, but these fields must still be of their types.
check_zone(Zone, Saving) :-
    (   nonvar(Zone), \+ atom(Zone), Zone \== []
    ->  throw(error(type_error(atom, Zone), _))
    ;   nonvar(Saving), \+ memberchk(Saving, [-, true, false, on, off, 0, 1])
    ->  throw(error(type_error(bool, Saving), _))
    ;   true
    ).

stamp_date_time(Stamp, Date, Zone) :-
    (   number(Stamp), abs(Stamp) < 1.0e13, Stamp =:= truncate(Stamp), zone(Zone, Offset, Name)
    ->  Local is truncate(Stamp) - Offset,
        Days is Local div 86400,
        calendar_date(Days, Year, Month, Day),
        Hour is Local mod 86400 // 3600,
        Minute is Local mod 3600 // 60,
        Second is float(Local mod 60),
        Date = date(Year, Month, Day, Hour, Minute, Second, Offset, Name, -)
    ;   '$lacking'(stamp_date_time/3)
    ).

zone(Zone, 0, 'UTC') :- Zone == 'UTC'.
zone(Offset, Offset, -) :- integer(Offset), abs(Offset) < 1000000.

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

date_time_value(Key, Date, Value) :-
    (   atom(Key), nonvar(Date), Date = date(_, _, _, _, _, _, _, _, _)
    ->  field(Key, Date, Value)
    ;   '$lacking'(date_time_value/3)
    ).

field(year, Date, Year) :- arg(1, Date, Year).
field(month, Date, Month) :- arg(2, Date, Month).
field(day, Date, Day) :- arg(3, Date, Day).
field(hour, Date, Hour) :- arg(4, Date, Hour).
field(minute, Date, Minute) :- arg(5, Date, Minute).
field(second, Date, Second) :- arg(6, Date, Second).
field(utc_offset, Date, Offset) :- arg(7, Date, Offset).
field(time_zone, Date, Zone) :- arg(8, Date, Zone), Zone \== (-).
field(daylight_saving, Date, Saving) :- arg(9, Date, Saving), Saving \== (-).
field(date, date(Y, M, D, _, _, _, _, _, _), date(Y, M, D)).
field(time, date(_, _, _, H, M, S, _, _, _), time(H, M, S)).
