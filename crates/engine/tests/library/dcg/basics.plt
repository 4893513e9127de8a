:- use_module(library(dcg/basics)).

:- begin_tests(dcg_basics).

test(integer_1, [R, S] == [-12, [97]]) :- phrase(integer(R), `-12a`, S).
test(integer_2, R == [49, 50]) :- phrase(integer(12), R).
test(number_1, R == 150.0) :- phrase(number(R), `1.5e2`).
test(number_2, [R, S] == [1, [46]]) :- phrase(number(R), `1.`, S).
test(number_3, fail) :- phrase(number(_), `1e`, _).
test(float_1, fail) :- phrase(float(_), `3`).
test(float_2, R == 3.5) :- phrase(float(R), `3.5`).
test(xinteger_1, R == -255) :- phrase(xinteger(R), `-fF`).
test(xdigits_1, R == [10, 1]) :- phrase(xdigits(R), `a1`).
test(xdigit_1, R == 11) :- phrase(xdigit(R), `b`).
test(digits_1, [R, S] == [[49, 50], [97]]) :- phrase(digits(R), `12a`, S).
test(digit_1, fail) :- phrase(digit(_), `a`).
test(string_1, all([R, S] == [[[], [97]], [[97], []]])) :- phrase(string(R), `a`, S).
test(string_without_1, [R, S] == [[97], [44, 98]]) :- phrase(string_without(",", R), `a,b`, S).
test(blanks_1, R == [97]) :- phrase(blanks, ` \na`, R).
test(blank_1, fail) :- phrase(blank, `a`).
test(whites_1, R == [10]) :- phrase(whites, ` \n`, R).
test(white_1) :- phrase(white, `\t`).
test(nonblanks_1, [R, S] == [[97], [32, 98]]) :- phrase(nonblanks(R), `a b`, S).
test(nonblank_1, R == 97) :- phrase(nonblank(R), `a`).
test(blanks_to_nl_1, R == [97]) :- phrase(blanks_to_nl, ` \na`, R).
test(alpha_to_lower_1, R == 97) :- phrase(alpha_to_lower(R), `A`).
test(eol_1) :- phrase(eol, `\r\n`).
test(eos_1, fail) :- phrase(eos, `a`, _).
test(remainder_1, R == [97]) :- phrase(remainder(R), `a`).
test(prolog_var_name_1, R == 'Ab') :- phrase(prolog_var_name(R), `Ab c`, _).
test(atom_1, R == [97, 98]) :- phrase(atom(ab), R).

:- end_tests(dcg_basics).
