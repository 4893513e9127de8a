:- use_module(library(backcomp)).

:- begin_tests(backcomp).

test(checklist_1) :- checklist(atom, [a]).
test(sublist_1, R == [a]) :- sublist(atom, [a, 1], R).
test(sumlist_1, R == 3) :- sumlist([1, 2], R).
test(proper_list_1, fail) :- proper_list([a|_]).
test(concat_1, R == b) :- concat(a, R, ab).
test(concat_atom_1, R == b) :- concat_atom([a, R], ab).
test(concat_atom_2, R == [a, b]) :- concat_atom(R, ',', 'a,b').
test(string_to_atom_1, R == a) :- string_to_atom("a", R).
test(string_to_list_1, R == [97]) :- string_to_list("a", R).
test(substring_1, R == "b") :- substring("abc", 2, 1, R).
test(free_variables_2, [R, S] =@= [A, [A]]) :- free_variables(f(R), S).
test(merge_1, R == [a, a, b, c]) :- merge([a, c], [a, b], R).
test(merge_set_1, R == [a, b, c]) :- merge_set([a, c], [a, b], R).
test(hash_term_1, R =@= _) :- hash_term(f(_), R).
test(flush_1) :- flush.
test(write_ln_1, R == "a\n") :- with_output_to(string(R), write_ln(a)).

:- end_tests(backcomp).
