in_new_directory(Goal) :-
    tmp_file(case, Directory),
    setup_call_cleanup(( make_directory(Directory), working_directory(Old, Directory) ),
                       once(Goal),
                       ( working_directory(_, Old), delete_directory_and_contents(Directory) )).

put(Name, Text) :- put(Name, write, Text, []).

put(Name, Mode, Text, Options) :- open(Name, Mode, Out, Options), write(Out, Text), close(Out).

holds_text(Name, Text) :- read_file_to_string(Name, Text, []).

case(in_new_directory(Goal), Expected) :- file_case(Goal, Expected).
case((tmp_file_stream(text, F, S), write(S, a), close(S), holds_text(F, T), delete_file(F)), all(T, ["a"])).
case((tmp_file_stream(F, S, [extension(csv)]), close(S), file_name_extension(_, E, F)), all(E, [csv])).
case((tmp_file(a, F), exists_file(F)), false).

file_case((put(f, "a\r\nb"), holds_text(f, T), size_file("f", N)), all(T-N, ["a\r\nb"-4])).
file_case((put(f, a), put(f, append, b, []), holds_text('./f', T)), all(T, ["ab"])).
file_case((put(f, long), put(f, x), read_file_to_codes(f, C, [tail(T)])), all(C-T, [[0'x|R]-R])).
file_case((put(f, 'a(X, X). b.'), read_file_to_terms(f, T, [])), all(T, [[a(X, X), b]])).
file_case((put(f, write, '\xE9\', [encoding(utf8)]), read_file_to_codes(f, C, [type(binary)])), all(C, [[195, 169]])).
file_case((put(f, write, '\xFEFF\\xE9\', [encoding(utf8)]), read_file_to_codes(f, C, [])), all(C, [[233]])).
file_case((put(f, a), open(f, read, S), get_byte(S, _)), error(permission_error(input, text_stream, _))).
file_case((put(f, a), open(f, read, S, [alias(z)]), get_char(z, C), close(z)), all(S-C, [z-a])).
file_case((put(f, a), open(f, read, S), stream_property(S, file_name(F)), close(S)), all(F, [f])).
file_case((put(f, a), open(f, read, S), get_char(S, _), get_char(S, _), get_char(S, C), close(S)), all(C, [end_of_file])).
file_case((put(f, ab), phrase_from_file(([A], [B]), f)), all([A, B], [[0'a, 0'b]])).
file_case((csv_write_file('f.csv', [row(a, 1)]), csv_read_file('f.csv', R)), all(R, [[row(a, 1)]])).
file_case(open(f, read, _), error(existence_error(source_sink, f))).
file_case(open('d/f', write, _), error(existence_error(source_sink, 'd/f'))).
file_case(open(f, fly, _), error(domain_error(io_mode, fly))).
file_case(open(_, read, _), error(instantiation_error)).
file_case(holds_text("f", _), error(existence_error(source_sink, "f"))).
file_case(delete_file(f), error(existence_error(file, f))).
file_case(size_file(f, _), error(existence_error(file, f))).
file_case((put(f, a), make_directory(f)), error(existence_error(directory, f))).
file_case(working_directory(_, d), error(existence_error(directory, d))).
file_case((put(f, a), rename_file(f, g), \+ exists_file(f), copy_file(g, h), holds_text(h, T)), all(T, ["a"])).
file_case((make_directory_path('d/e'), put('d/e/f', a), exists_directory('d/e'), \+ exists_file(d)), true).
file_case((put(f, a), make_directory(d), directory_files('.', L), msort(L, S)), all(S, [['.', '..', d, f]])).
file_case((access_file(f, write), \+ access_file(f, read), \+ access_file('d/f', write)), true).
file_case((put('f.txt', a), absolute_file_name(f, P, [extensions([txt]), access(read)]), file_base_name(P, B)), all(B, ['f.txt'])).
file_case((tell(f), write('a. '), tell(g), write('c.'), told, write('b.'), told, write(done)), prints("done")).
file_case((put(f, 'a. b.'), put(g, 'c.'), see(f), read(A), see(g), read(C), seen, read(B), seen), all([A, B, C], [[a, b, c]])).
file_case((put(f, a), append(f), write(b), told, holds_text(f, T)), all(T, ["ab"])).
file_case(see(f), error(existence_error(source_sink, f))).
