% library(error)

case(is_of_type(code, 0xd800), false).
case(is_of_type(text, [104, 105]), true).
case(is_of_type(between(0.0, 1.0), 1r2), true).
case(is_of_type(between(0, inf), 0.5), false).
case(is_of_type(between(0, 1.0), 1), error(type_error(integer, 1.0))).
case(is_of_type(type, list(_)), false).
case(must_be(string, f(_)), error(instantiation_error)).
case(must_be(text, f(_)), error(instantiation_error)).
case(must_be(list(_), []), error(instantiation_error)).
case(must_be(dict, a), error(type_error(dict, a))).
case(must_be(dict, a{k: 1}), true).
case(must_be(stream, user_output), true).
case(must_be(encoding, utf8), true).

:- if((current_prolog_flag(version, Version), Version >= 90119)).
case(must_be((atom ; integer), 1), true).
case(must_be((atom ; integer), 1.0), error(type_error((atom ; integer), 1.0))).
case(is_of_type((number, \integer), 1), false).
case(is_of_type(compound(at(integer, atom)), at(1, a)), true).
case(is_of_type(compound(at(integer, atom)), at(a, a)), false).
case(is_of_type(list_or_partial_list(atom), [a|_]), true).
case(is_of_type(list_or_partial_list(atom), [1|_]), false).
:- else.
case(must_be((atom ; integer), 1), error(existence_error(type, (atom ; integer)))).
case(is_of_type(compound(at(integer)), at(1)), false).
:- endif.
