% Mirrors a binary tree twice, which gives the same tree back.

%!  flipflip(+Tree, ?Same).
flipflip(Tree, Same) :-
    mirrored(Tree, Image),
    mirrored(Image, Same).

mirrored(tip(Label), tip(Label)).
mirrored(fork(Label, Left, Right), fork(Label, RightImage, LeftImage)) :-
    mirrored(Left, LeftImage),
    mirrored(Right, RightImage).
