shown(Format, Date, Text) :- format_time(atom(Text), Format, Date, posix).

case(date_time_stamp(date(2020, 14, 35, 25, 61, 1.5, -3600, -, -), S), all(S, [1615165261.5])).
case(date_time_stamp(date(a, 1, 1), _), error(type_error(integer, a))).
case(date_time_stamp(today, _), error(type_error(time, today))).
case(stamp_date_time(-1.5, D, 'UTC'), all(D, [date(1969, 12, 31, 23, 59, 58.5, 0, 'UTC', -)])).
case(stamp_date_time(0, D, -19800), all(D, [date(1970, 1, 1, 5, 30, 0.0, -19800, -, -)])).
case(stamp_date_time(0, _, utc), error(domain_error(timezone, utc))).
case(shown('%a %B %e %F %T.%3f %I %j %:z', date(2024, 2, 9, 13, 5, 9.25, -3600, -, -), T),
     all(T, ['Fri February  9 2024-02-09 13:05:09.250 01 040 +01:00'])).
case(shown('%G-%V-%u %U %W %w %Z%%', date(1999, 1, 3, 0, 0, 0, 0, 'GMT', -), T), all(T, ['1998-53-7 01 00 0 GMT%'])).
case(shown('%F', date(2020, 13, 32), T), all(T, ['2021-02-01'])).
case(shown('%q', date(2020, 1, 1), _), error(existence_error(format, '%q'))).

% Which ill-typed field is blamed depends on the version.
:- if(( current_prolog_flag(version, Version), Version >= 90200 )).
case(date_time_stamp(date(1, a, 1, 1, 1, b, 0, -, -), _), error(type_error(float, b))).
:- else.
case(date_time_stamp(date(1, a, 1, 1, 1, b, 0, -, -), _), error(type_error(integer, a))).
:- endif.
