:- use_module(library(strings)).

:- begin_tests(strings).

test(string_lines_1, R == ["a\r", "b"]) :- string_lines("a\r\nb\n", R).
test(string_lines_2, R == "a\nb\n") :- string_lines(R, [a, "b"]).
test(string_lines_3, R == []) :- string_lines("", R).
test(indent_lines_1, R == "> a\n\n> b") :- indent_lines("> ", "a\n\nb", R).
test(indent_lines_2, R == "a\n> b") :- indent_lines(==("b"), "> ", "a\nb", R).
test(dedent_lines_1, R == "a\n b\n\n") :- dedent_lines("  a\n   b\n \n", R, []).
test(dedent_lines_2, R == "  a\nb") :- dedent_lines("\ta\n  b", R, [tab(4)]).

:- end_tests(strings).
