%expect with_files([
%expect with_input(
%expect file_text(
%reject blocked
%!  first_line(+File:atom, -Line) is det.
first_line(File, Line) :-
    setup_call_cleanup(open(File, read, In), read_line_to_string(In, Line), close(In)).

%!  starts_with_hash(+Stream) is semidet.
starts_with_hash(Stream) :- get_char(Stream, #).

%!  save(+File:atom, +N:integer) is det.
save(File, N) :- setup_call_cleanup(open(File, write, Out), write(Out, N), close(Out)).
