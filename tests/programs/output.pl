%expect Output == "Hello, world!\n"
%expect with_output_to(string(Output), \+
%expect with_all_output_to(string(Output), direct)
%expect quietly(complain(loudly))

%!  greet(+Who:oneof([world,nobody])).
greet(Who) :- format("Hello, ~w!~n", [Who]), Who \== nobody.

%!  direct is det.
direct :- write(user_output, direct).

%!  complain(+How:oneof([loudly,quietly])).
complain(loudly) :- print_message(warning, format("loudly", [])).
complain(quietly).

%!  address is det.
address :- print(_).
