:- use_module(library(memfile)).

file(Text, Encoding, File) :-
    new_memory_file(File),
    open_memory_file(File, write, Stream, [encoding(Encoding)]),
    write(Stream, Text),
    close(Stream).

reader(Text, Options, Stream) :- file(Text, utf8, File), open_memory_file(File, read, Stream, Options).

rewritten(Mode, Atom) :-
    file(abc, utf8, File),
    open_memory_file(File, Mode, Stream),
    write(Stream, x),
    close(Stream),
    memory_file_to_atom(File, Atom).

case((reader('\xe9\', [encoding(octet)], S), peek_byte(S, A), get_byte(S, B), get_byte(S, C), get_byte(S, D)),
     all([A, B, C, D], [[195, 195, 169, -1]])).
case((reader(a, [], S), get_byte(S, _)), error(permission_error(input, text_stream, _))).
case((reader('a\xe9\', [], S), get_char(S, _), set_stream(S, encoding(octet)), get_code(S, C)), all(C, [195])).
case((open_string(a, S), set_stream(S, type(binary))), error(permission_error(encoding, stream, _))).
case((new_memory_file(F), open_memory_file(F, write, S, [encoding(octet)]), put_byte(S, 196), put_byte(S, 129),
      close(S), memory_file_to_codes(F, Codes, utf8)),
     all(Codes, [[257]])).
case((open_null_stream(S), put_byte(S, 256)), error(type_error(byte, 256))).
case(file('\x101\', iso_latin_1, _), error(io_error(write, _))).
case((file('\x101\b', utf8, F), size_memory_file(F, Letters), size_memory_file(F, Bytes, octet)),
     all(Letters-Bytes, [2-3])).
case((member(Mode, [write, append, update, insert]), rewritten(Mode, Atom)), all(Atom, [x, abcx, xbc, xabc])).
case((file(abcd, utf8, F), delete_memory_file(F, 1, 2), insert_memory_file(F, 1, "xy"), memory_file_to_string(F, T)),
     all(T, ["axyd"])).
case((file('ab\ncd', utf8, F), memory_file_line_position(F, L, C, 4), memory_file_substring(F, 1, 1, After, T)),
     all([L, C, After, T], [[2, 1, 3, "b"]])).
case(atom_to_memory_file("a", _), error(type_error(atom, "a"))).
case((atom_to_memory_file(a, F), open_memory_file(F, write, _)), error(permission_error(modify, memory_file, _))).
case((new_memory_file(F), free_memory_file(F), size_memory_file(F, _)),
     error(permission_error(access, freed_memory_file, _))).

case((open_null_stream(S), write(S, '\xe9\\nab'), stream_property(S, position(P))),
     all(P, ['$stream_position'(4, 2, 2, 5)])).
case((open_string("a\nbc", S), get_char(S, _), stream_property(S, position(P)), read_string(S, _, _),
      set_stream_position(S, P), read_string(S, _, T)),
     all(T, ["\nbc"])).
case((open_string(abc, S), seek(S, 2, bof, At), peek_string(S, 5, T)), all(At-T, [2-"c"])).
case((open_string("", S), between(1, 2, _), get_char(S, _), stream_property(S, end_of_stream(E))), all(E, [at, past])).
case((open_string("", S), set_stream(S, eof_action(error)), get_char(S, _), get_char(S, _)),
     error(permission_error(input, past_end_of_stream, _))).
case((open_string(ab, S), read_pending_codes(S, None, _), fill_buffer(S), read_pending_codes(S, Codes, [])),
     all(None-Codes, [[]-[97, 98]])).
case((open_string(ab, S), set_stream(S, alias(named)), get_char(named, C), close(S), \+ is_stream(named)), all(C, [a])).
case((open_string("a  b;c", S), skip(S, a), get(S, B), skip(S, 0';), copy_stream_data(S, current_output), put_char(B)),
     prints("cb")).
case((open_string(a, S), set_stream(S, buffer(x))), error(domain_error(buffer, x))).
