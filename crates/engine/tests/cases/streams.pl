portray(secret(_)) :- write('<hidden>').

partial_output(Template, Arguments, Text) :-
    with_output_to(string(Text), catch(format(Template, Arguments), _, true)).

case((write('a b'), writeq('a b'), nl, tab(1+1), put_char(c), writeln("s")), prints("a b'a b'\n  cs\n")).
case(print([secret(1), 'A', '$VAR'(1)]), prints("[<hidden>,'A',B]")).
case(write_canonical([X, _, X, 1+2]), prints("[A,_,A,+(1,2)]")).
case(write_term(f(X, 'A'), [quoted(true), variable_names(['X' = X])]), prints("f(X,'A')")).
case(write_term(+, [fullstop(true), nl(true)]), prints("+ .\n")).
case(write_term(a, [quoted(a)]), error(type_error(bool, a))).
case(\+ \+ (X = f(X), write(X), write_term(X, [max_depth(3)])), prints("@(S_1,[S_1=f(S_1)])f(f(f(...)))")).
case(portray_clause((p(X, _) :- q(X))), prints("p(A, _) :-\n    q(A).\n")).
case(write(foo, a), error(existence_error(stream, foo))).
case(write(1, a), error(domain_error(stream_or_alias, 1))).
case(write(user_input, a), error(permission_error(output, stream, user_input))).
case(tab(1.0), error(type_error(integer_expression, 1.0))).
case(writef('%w\\n%4R|%d', [a, b, 1+2]), prints("a\n   b|+(1,2)")).

case(with_output_to(codes(Codes, Tail), write(a)), all(Codes-Tail, [[97|T]-T])).
case(with_output_to(atom(A), (member(X, [1, 2]), write(X))), all(A, ['1'])).
case((\+ with_output_to(atom(_), (write(a), fail)), write(b)), prints("b")).
case(catch(with_output_to(atom(_), (write(a), throw(x))), x, write(b)), prints("b")).
case(with_output_to(foo(x), true), error(type_error(output, foo(x)))).
case((write(ab), current_output(S), line_position(S, 2)), prints("ab")).

case(format("~w ~q ~a ~s~i ~3c~~", ['A', 'A', 1, `hi`, x, 0'z]), prints("A 'A' 1 hi zzz~")).
case(format("~w", hello), prints("hello")).
case(format("~2d ~2D ~I ~16R", [-5, 123456789, 1234567, -255]), prints("-0.05 1,234,567.89 1_234_567 -FF")).
case(format("~0f ~0f ~2f ~20f", [2.5, 5r2, -0.001, 0.1]), prints("2 3 -0.00 0.10000000000000000555")).
case(format("~1f ~2f", [100000000000000000001, inf]), prints("100000000000000000001.0 inf")).
case(format("~e ~2e ~1e ~e", [1, 1r3, 9.99, 0]), prints("1.000000e+00 3.33e-01 1.0e+01 0.000000e+00")).
case(format("~g ~g ~g ~3g", [100.0, 1.0e10, 0.0001, 1234.5]), prints("100 1e+10 0.0001 1.23e+03")).
case(format("a~tb~t~9|c~4+~`-t~*|", [16]), prints("a   b    c   ---")).
case(format("abcdef~2+g~2+h", []), prints("abcdefg h")).
case(format("a~N~N~2n", []), prints("a\n\n\n")).
case(format("~t~@~5|~W", [write(a), 'B', [quoted(true)]]), prints("    a'B'")).
case(format(atom(A), "~w-~w", [a, 1]), all(A, ['a-1'])).
case(format("~w", []), error(format('not enough arguments'))).
case(format("", [a]), error(format('too many arguments'))).
case(format("~z", []), error(existence_error(format_character, z))).
case(format("~d", [1.0]), error(format_argument_type(d, 1.0))).
case(format("~37r", [1]), error(domain_error(radix, 37))).
case(partial_output("a~tb~w", [], Text), all(Text, ["a"])).

case((open_string("ab", S), peek_char(S, P), get_char(S, A), get_code(S, B), get_char(S, End)),
     all([P, A, B, End], [[a, a, 98, end_of_file]])).
case((open_string("f(X, Y, X). b.\n", S), read_term(S, T, [singletons(Single)]), read(S, B), read(S, End)),
     all([T, Single, B, End], [[f(X, Y, X), ['Y' = Y], b, end_of_file]])).
case((open_string("a b.", S), read(S, _)), error(syntax_error(operator_expected))).
case((open_string("a\r\nb\n", S), read_line_to_string(S, A), read_line_to_codes(S, B), read_line_to_string(S, End)),
     all([A, B, End], [["a", [98], end_of_file]])).
case((open_string(" a , bc", S), read_string(S, ",", " ", Stop, A), read_string(S, 2, B), read_string(S, N, _), at_end_of_stream(S)),
     all([Stop, A, B, N], [[44, "a", " b", 1]])).
case((open_string("a", S), close(S), get_char(S, _)), error(existence_error(stream, _))).
case(format("~8|~3|~8|a\t~16|b", []), prints("             a\t b")).
case(format("~w", module:plain), prints("plain")).
case(write_term(a, [foo]), error(type_error(option, foo))).
case(format("~`at~`bt~`ct~`dt~7|", []), prints("aabccdd")).
case(format("~0f", [637098040643740904]), prints("637098040643740928")).
case(write_term(['\u03B1', is], [quoted(true), quote_non_ascii(true)]), prints("['\u03B1',is]")).
case(term_string(_, "a(_, _b, C, C)", [singletons(['_b' = _])]), true).
case(term_string(_, "- (a) /* ( */ + f((\u00E9), \"s\")", [subterm_positions(P)]),
     all(P, [term_position(0, 27, 14, 15,
                           [ term_position(0, 5, 0, 1, [parentheses_term_position(2, 5, 3-4)]),
                             term_position(16, 27, 16, 17,
                                           [parentheses_term_position(18, 21, 19-20), string_position(23, 26)])
                           ])])).
case((term_string(T, "[a, ([b]), {c}|D]", [subterm_positions(P)]), valid_term_position(T, P)),
     all(P, [list_position(0, 17,
                           [ 1-2, parentheses_term_position(4, 9, list_position(5, 8, [6-7], none)),
                             brace_term_position(11, 14, 12-13)
                           ],
                           15-16)])).
case(term_string(_, "f()", [subterm_positions(P)]), all(P, [term_position(0, 3, 0, 1, [])])).
