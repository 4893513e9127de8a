% Lists the labels of a binary tree, each node before its branches, with a difference list.

%!  pre_order(+Tree, ?Labels).
pre_order(Tree, Labels) :- visit(Tree, Labels, []).

visit(nil, Labels, Labels).
visit(node(Label, Left, Right), [Label|Labels], Rest) :-
    visit(Left, Labels, Middle),
    visit(Right, Middle, Rest).
