:- use_module(library(ctypes)).

:- begin_tests(ctypes).

test(is_alnum_1) :- is_alnum(0'1).
test(is_alpha_1) :- is_alpha(0'a).
test(is_ascii_1, fail) :- is_ascii(200).
test(is_cntrl_1) :- is_cntrl(1).
test(is_csym_1) :- is_csym(0'_).
test(is_csymf_1, fail) :- is_csymf(0'1).
test(is_digit_1) :- is_digit(0'1).
test(is_digit_2, all(R == [10])) :- is_digit(0'a, 16, R).
test(is_digit_3, fail) :- is_digit(0'9, 8, _).
test(is_endfile_1) :- is_endfile(-1).
test(is_endline_1) :- is_endline(10).
test(is_graph_1, fail) :- is_graph(32).
test(is_lower_1) :- is_lower(0'a).
test(is_newline_1, fail) :- is_newline(13).
test(is_newpage_1, R == 12) :- is_newpage(R).
test(is_paren_1, R == 93) :- is_paren(0'[, R).
test(is_period_1) :- is_period(0'!).
test(is_print_1) :- is_print(0'a).
test(is_punct_1) :- is_punct(0'+).
test(is_quote_1) :- is_quote(34).
test(is_space_1) :- is_space(10).
test(is_upper_1, fail) :- is_upper(0'a).
test(is_white_1, fail) :- is_white(10).
test(to_lower_1, R == 97) :- to_lower(0'A, R).
test(to_lower_2, R == 97) :- to_lower(0'a, R).
test(to_upper_1, R == 65) :- to_upper(0'a, R).
test(to_upper_2, R == 49) :- to_upper(0'1, R).
test(upper_lower_1, R == 65) :- upper_lower(R, 0'a).
test(upper_lower_2, R == 97) :- upper_lower(0'A, R).

:- end_tests(ctypes).
