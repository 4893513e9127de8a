:- use_module(library(thread)).

case(date_time_stamp(date(2011, 4, 25, 0, 0, 0, 0, -, -), S), all(S, [1303689600.0])).
case(date_time_stamp(date(2011, 14, 45, 1, 2, 3.5, 3600, _, _), S), all(S, [1331863323.5])).
case(date_time_stamp(date(-5, 0, 0, 0, 0, 0, 0, -, -), S), all(S, [-62327750400.0])).
case(date_time_stamp(date(2011, 4, 25, 0, 0, 0, 0, -, foo), _), error(type_error(bool, foo))).
case(date_time_stamp(date(2011, 4, 25, 0, 0, 0, 0, 1, foo), _), error(type_error(atom, 1))).
case(stamp_date_time(-1, D, 3600), all(D, [date(1969, 12, 31, 22, 59, 59.0, 3600, -, -)])).
case(stamp_date_time(951782400, D, 'UTC'), all(D, [date(2000, 2, 29, 0, 0, 0.0, 0, 'UTC', -)])).
case(stamp_date_time(4107542400.0, D, 0), all(D, [date(2100, 3, 1, 0, 0, 0.0, 0, -, -)])).
case(date_time_value(time, date(1, 2, 3, 4, 5, 6, 0, -, -), T), all(T, [time(4, 5, 6)])).
case(date_time_value(time_zone, date(1, 2, 3, 4, 5, 6, 0, -, -), _), false).

case(with_mutex(lock, member(X, [a, b])), all(X, [a])).
case(concurrent_maplist(member, Xs, [[a, b], [c, d]]), all(Xs, [[a, c]])).
case((variant_hash(f(_), A), variant_hash(f(_), B), integer(A), A =:= B), true).

prolog:message(measured(Text)) --> { atom_length(Text, Length) }, ['~d'-[Length]].

case(print_message(silent, measured(abc)), true).
case(print_message(silent, measured(_)), error(instantiation_error)).

:- use_module(library(dialect/hprolog), [memberchk_eq/2]).

case(memberchk_eq(a, [_, a]), true).
case((pi_head(m:f//1, Head), pi_head(Indicator, g(x))), all(Head-Indicator, [(m:f(_, _, _))-g/1])).
