% A record that one test makes must not be there for the next.
keep(X) :- recorda(key, X).
kept(X) :- recorded(key, X).

:- recordz(colour, red), flag(ticket, _, 10).

%!  paint(+Colour:atom, -Colours) is det.
paint(Colour, Colours) :- recordz(colour, Colour), findall(C, recorded(colour, C), Colours).

%!  ticket(-Number) is det.
ticket(Number) :- flag(ticket, Number, Number + 1).

%!  label(-Label) is det.
label(Label) :- gensym(label, Label).

%expect recordz(colour, red)
%expect Number == 10
%expect Label == label1
