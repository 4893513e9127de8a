:- use_module(library(error)).

:- begin_tests(error).

test(type_error_1, error(type_error(t, c))) :- type_error(t, c).
test(domain_error_1, error(domain_error(d, c))) :- domain_error(d, c).
test(existence_error_1, error(existence_error(k, c))) :- existence_error(k, c).
test(existence_error_2, error(existence_error(k, c, s))) :- existence_error(k, c, s).
test(permission_error_1, error(permission_error(a, k, c))) :- permission_error(a, k, c).
test(instantiation_error_1, error(instantiation_error)) :- instantiation_error(_).
test(uninstantiation_error_1, error(uninstantiation_error(c))) :- uninstantiation_error(c).
test(representation_error_1, error(representation_error(r))) :- representation_error(r).
test(resource_error_1, error(resource_error(r))) :- resource_error(r).
test(syntax_error_1, error(syntax_error(s))) :- syntax_error(s).
test(must_be_1) :- must_be(integer, 1).
test(must_be_2, error(type_error(integer, a))) :- must_be(integer, a).
test(must_be_3, error(instantiation_error)) :- must_be(integer, _).
test(must_be_4, error(type_error(positive_integer, 0))) :- must_be(positive_integer, 0).
test(must_be_5, error(type_error(nonneg, -1))) :- must_be(nonneg, -1).
test(must_be_6, error(type_error(between(0, 1), 2))) :- must_be(between(0, 1), 2).
test(must_be_7) :- must_be(between(0.0, 1.0), 1).
test(must_be_8, error(type_error(oneof([a]), b))) :- must_be(oneof([a]), b).
test(must_be_9, error(type_error(boolean, 1))) :- must_be(boolean, 1).
test(must_be_10, error(instantiation_error)) :- must_be(list, [a|_]).
test(must_be_11, error(type_error(list, [a|b]))) :- must_be(list, [a|b]).
test(must_be_12, error(type_error(atom, 1))) :- must_be(list(atom), [a, 1]).
test(must_be_13, error(type_error(list(char), foo))) :- must_be(chars, foo).
test(must_be_14, error(type_error(list(code), foo))) :- must_be(codes, foo).
test(must_be_15, error(type_error(code, a))) :- must_be(codes, [a]).
test(must_be_16, error(uninstantiation_error(a))) :- must_be(var, a).
test(must_be_17, error(instantiation_error)) :- must_be(ground, f(_)).
test(must_be_18, error(existence_error(type, no_such_type))) :- must_be(no_such_type, a).
test(is_of_type_1) :- is_of_type(text, "a").
test(is_of_type_2, fail) :- is_of_type(pair, a).
test(is_of_type_3, fail) :- is_of_type(no_such_type, a).
test(is_of_type_4, error(instantiation_error)) :- is_of_type(_, a).
test(current_type_1) :- current_type(atom, _, _).
test(must_be_19, error(type_error(list, foo))) :- must_be(list_or_partial_list, foo).
test(must_be_20, error(instantiation_error)) :- must_be(text, [a|_]).
test(must_be_21, error(type_error(proper_list, [a|_]))) :- must_be(proper_list, [a|_]).

:- end_tests(error).
