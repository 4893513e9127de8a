% The search that the installed library(assoc) uses if it is built in, for the nodes that it has.

'$btree_find_node'(Key, Tree, Layout, Node, Order) :-
    (   var(Tree)
    ->  throw(error(instantiation_error, _))
    ;   Layout == 0x010405, Tree = t(_, _, _, _, _)
    ->  '$btree_descend'(Tree, Key, Node, Order)
    ;   compound(Tree), arg(4, Tree, _)
    ->  '$lacking'('$btree_find_node'/5)
    ;   throw(error(type_error(btree, Tree), _))
    ).

'$btree_descend'(Tree, Key, Node, Order) :-
    Tree = t(Here, _, _, Left, Right),
    compare(Found, Key, Here),
    (   ( Found = (<) -> Child = Left ; Found = (>), Child = Right ),
        nonvar(Child),
        Child = t(_, _, _, _, _)
    ->  '$btree_descend'(Child, Key, Node, Order)
    ;   Node = Tree,
        Order = Found
    ).
