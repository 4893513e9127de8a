% A variation on the running example, with an input and a second argument that may be open.

%!  p(+Key, ?Value).
p(box(red), rare).
p(box(Colour), plain) :- stocked(Colour).
p(tin(Colour), mixed(Shade)) :- blends_to(Colour, Shade).

stocked(red).
stocked(blue).

blends_to(red, brown).
blends_to(green, brown).
