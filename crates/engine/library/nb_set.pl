:- module(nb_set,
          [ add_nb_set/2, add_nb_set/3, empty_nb_set/1, gen_nb_set/2, nb_set_to_list/2,
            size_nb_set/2
          ]).
:- use_module(library(lists)).

% A set is nb_set(Tree, Size). The search tree is ordered by hash first, which keeps it shallow.

empty_nb_set(nb_set(empty, 0)).

size_nb_set(nb_set(_, Size), Size).

add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

add_nb_set(Key, Set, New) :-
    copy_term(Key, Canonical),
    numbervars(Canonical, 0, _, [functor_name('$nb_set')]),
    term_hash(Canonical, Hash),
    (   vacancy(Set, 1, Hash-Canonical, Parent, Slot)
    ->  New = true,
        nb_setarg(Slot, Parent, node(Hash-Canonical, empty, empty, Key)),
        arg(2, Set, Size),
        Larger is Size+1,
        nb_setarg(2, Set, Larger)
    ;   New = false
    ).

vacancy(Node, Branch, Label, Parent, Slot) :-
    arg(Branch, Node, Child),
    (   Child = node(Here, _, _, _)
    ->  compare(Order, Label, Here),
        branch(Order, Next),
        vacancy(Child, Next, Label, Parent, Slot)
    ;   Parent = Node,
        Slot = Branch
    ).

branch(<, 2).
branch(>, 3).

nb_set_to_list(nb_set(Tree, _), Sorted) :-
    keys(Tree, Keys, []),
    sort(Keys, Sorted).

keys(empty, End, End).
keys(node(_, Left, Right, Key), [Key|Keys], End) :- keys(Left, Keys, Later), keys(Right, Later, End).

gen_nb_set(Set, Key) :-
    nb_set_to_list(Set, Keys),
    member(Key, Keys).
