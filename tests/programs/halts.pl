% Loaded as it is, this script would end SWI-Prolog before the first test.
:- initialization(main).

main :- greeting(world, Text), writeln(Text), halt.

%!  greeting(+Name:atom, -Text) is det.
greeting(Name, Text) :- atom_concat('Hello, ', Name, Text).

%expect user:term_expansion(
%expect greeting(
