case(atom_length('h\u00E9llo', N), all(N, [5])).
case(atom_length(-1.5, N), all(N, [4])).
case(atom_length([a, b], N), all(N, [2])).
case(atom_length(f(x), _), error(type_error(text, f(x)))).
case(atom_length(a, a), error(type_error(integer, a))).
case(string_length([_], _), error(instantiation_error)).

case(atom_codes(abc, L), all(L, [[97, 98, 99]])).
case(atom_chars(12, L), all(L, [['1', '2']])).
case(atom_chars(A, ['1', '2']), all(A, ['12'])).
case(atom_codes(A, "ok"), all(A, [ok])).
case(atom_codes(a, [a]), true).
case(atom_codes(1, ['1']), false).
case(atom_codes([], _), error(type_error(atom, []))).
case(atom_codes(_, [a, 1]), error(type_error(character, 1))).
case(atom_codes(_, [foo]), error(type_error(character_code, foo))).
case(atom_codes(_, [a|b]), error(type_error(list, [a|b]))).
case((L = [a|L], catch(atom_chars(_, L), error(type_error(_, _), _), true)), true).
case(string_chars(S, [a, b]), all(S, ["ab"])).
case(string_codes([a], L), all(L, [[97]])).
case(char_code(C, 97), all(C, [a])).
case(char_code(ab, _), error(type_error(character, ab))).
case(char_code(_, -1), error(type_error(character_code, -1))).
case(atom_string(A, 1), all(A, ['1'])).
case(atom_string(a, a), true).
case(text_to_string([], S), all(S, [""])).
case(text_to_string(1, _), error(type_error(text, 1))).

case(atom_number('0x1F', N), all(N, [31])).
case(atom_number(' 1', _), false).
case(atom_number(A, 1), all(A, ['1'])).
case(atom_number(1, _), error(type_error(atom, 1))).
case(number_codes(N, " -12"), all(N, [-12])).
case(number_codes(1, "01"), true).
case(number_codes(_, "1 "), error(syntax_error(illegal_number))).
case(number_chars(_, ['1', e, '9', '9', '9']), error(syntax_error(float_overflow))).
case(number_string(N, "1.5"), all(N, [1.5])).
case(number_string(_, "a"), false).
case(name(X, "12"), all(X, [12])).
case(name(X, "1a"), all(X, ['1a'])).

case(upcase_atom('a\u00E9-\u00DF', U), all(U, ['A\u00C9-\u00DF'])).
case(string_lower('AB', S), all(S, ["ab"])).
case(upcase_atom(a, f(x)), error(type_error(atom, f(x)))).

case(atom_concat(a, 1, X), all(X, [a1])).
case(atom_concat(X, Y, ab), all(X-Y, [''-ab, a-b, ab-''])).
case(atom_concat(X, b, ab), all(X, [a])).
case(string_concat("a", X, abc), all(X, ["bc"])).
case(atom_concat(1, 2, 12), true).
case(atom_concat(a, _, _), error(instantiation_error)).
case(atom_concat([], a, _), error(type_error(atom, []))).
case(atomic_list_concat([a, "b", 1.0], X), all(X, ['ab1.0'])).
case(atomic_list_concat([a, b], ', ', X), all(X, ['a, b'])).
case(atomic_list_concat(L, '--', 'a----b'), all(L, [[a, '', b]])).
case(atomic_list_concat(_, '', a), error(domain_error(non_empty_atom, ''))).
case(atomic_list_concat([f(x)], _), error(type_error(text, f(x)))).
case(atomics_to_string([a, 1], S), all(S, ["a1"])).
case(split_string(" a , ,b ", ",", " ", L), all(L, [["a", "", "b"]])).
case(split_string("//a//b//", "/", "/", L), all(L, [["a", "b"]])).
case(split_string("/", "/", "", L), all(L, [["", ""]])).
case(split_string("a", "", "", a), error(type_error(list, a))).
case(normalize_space(atom(A), " a \n b "), all(A, ['a b'])).

case(sub_atom(ab, B, L, _, S), all(B-L-S, [0-0-'', 0-1-a, 0-2-ab, 1-0-'', 1-1-b, 2-0-''])).
case(sub_atom('\u00E9a\u00E9a', B, _, A, a), all(B-A, [1-2, 3-0])).
case(sub_atom(aaa, B, _, _, aa), all(B, [0, 1])).
case(sub_atom(ab, B, _, _, ''), all(B, [0, 1, 2])).
case(sub_atom(abc, _, _, 1, S), all(S, [ab, b, ''])).
case(sub_string(hello, 1, 3, A, S), all(A-S, [1-"ell"])).
case(sub_atom(abc, 4, _, _, _), false).
case(sub_atom(ab, -1, _, _, _), error(domain_error(not_less_than_zero, -1))).
case(sub_atom_icasechk('xAB', B, ab), all(B, [1])).
case(string_code(I, ab, C), all(I-C, [1-97, 2-98])).
case(string_code(0, a, _), false).
case(get_string_code(2, a, _), error(domain_error(range(1, 1), 2))).

case(char_type('(', T), all(T, [ascii, print, graph, punct, to_lower('('), to_upper('('), paren(')')])).
case(char_type(C, white), all(C, ['\t', ' '])).
case(char_type(C, digit(7)), all(C, ['7'])).
case(code_type(0'F, xdigit(W)), all(W, [15])).
case(char_type('A', upper(L)), all(L, [a])).
case(char_type(U, upper(a)), all(U, ['A'])).
case(char_type(X, to_lower('A')), all(X, [a])).
case(char_type('\u00E9', alpha), true).
case(char_type('_', alpha), false).
case(char_type('\u0663', decimal(W)), all(W, [3])).
case(code_type(-1, T), all(T, [end_of_file])).
case(char_type(ab, alpha), error(type_error(character, ab))).
case(char_type(a, foo), error(type_error(char_type, foo))).

case(term_to_atom(f('A', "s", 1+2), A), all(A, ['f(\'A\',"s",1+2)'])).
case(term_to_atom(T, 'p(X, Y, X)'), all(T, [p(A, _, A)])).
case(term_to_atom(T, ''), all(T, [end_of_file])).
case(term_to_atom(_, 'a b'), error(syntax_error(operator_expected))).
case(term_to_atom(_, '"a'), error(syntax_error(end_of_file_in_quoted('"')))).
case(term_string(T, "a. b"), all(T, [a])).
case(atom_to_term('f(X, _)', T, Names), all(T-Names, [f(X, _)-['X' = X]])).
:- if(( current_prolog_flag(version, Version), Version >= 90107 )).
case(term_string('a\'b\n', S), all(S, ["'a\\'b\\n'"])).
:- else.
case(term_string('a\'b\n', S), all(S, ["'a''b\n'"])).
:- endif.
case(atom_to_term(a, _, foo), error(type_error(list, foo))).
case(split_string("aba", "ab", "b", L), all(L, [["", "", "", ""]])).
case(string_bytes('\u00E9', Bytes, utf8), all(Bytes, [[195, 169]])).
case(string_bytes(S, [0, 111, 0, 107], utf16be), all(S, ["ok"])).
case(string_bytes('\u0100', _, iso_latin_1), error(representation_error(encoding))).
case(split_string("b,,a b", ", ", "a ", L), all(L, [["b", "", "b"]])).

:- format_predicate(y, doubled(_, _)).
doubled(Count, Text) :- format("~w:~w~w", [Count, Text, Text]).

case(format("~y ~3y~t~17|.", [a, b]), prints("default:aa 3:bb  .")).
case(format("~y", []), error(format(_))).
case(format_predicate(y, none), error(domain_error(format_predicate, none))).
