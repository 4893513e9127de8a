value(Expression, X) :- X is Expression.

case(between(1, 3, X), all(X, [1, 2, 3])).
case(between(3, 1, _), false).
case((between(1, inf, X), X > 2, !), all(X, [3])).
case(between(9223372036854775807, 9223372036854775808, X), all(X, [9223372036854775807, 9223372036854775808])).
case(between(1, 3, 3), true).
case(between(1, a, _), error(type_error(integer, a))).
case(succ(X, 3), all(X, [2])).
case(succ(_, 0), false).
case(succ(_, _), error(instantiation_error)).
case(succ(a, _), error(type_error(integer, a))).
case(plus(1, X, 3), all(X, [2])).
case(divmod(-7, 2, Q, R), all(Q-R, [-4-1])).
case(divmod(1, 0, _, _), error(evaluation_error(zero_divisor))).
case(rational(2r6, N, D), all(N/D, [1/3])).
case(nth_integer_root_and_remainder(3, -28, X, R), all(X/R, [-3/ -1])).

case(value("a"+[b]+[1], X), all(X, [196])).
case(value([], _), error(type_error(evaluable, []))).
case(value("ab", _), error(type_error([], "ab"))).
case(value([1.0], _), error(type_error(character, 1.0))).
case(value(a+b, _), error(type_error(evaluable, b/0))).
case(value(foo(1/0), _), error(evaluation_error(zero_divisor))).
case((value(random(5), X), between(0, 4, X)), true).
case((value(random_float, X), X > 0, X < 1), true).
case(value(random(0), _), error(domain_error(not_less_than_one, 0))).
case((get_time(T), float(T), statistics(runtime, [_, _])), true).
case(current_arithmetic_function(sin(_)), true).
