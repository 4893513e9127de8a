% Context modules, and what modules know of themselves.

:- module_transparent context/1, collected/1, called/1, remember/1, forget/1, known/1, split/2,
                      second/1, through/1, opaque_inside/1, elsewhere/1, loop/2, applied/2, own/1,
                      both/2.
:- meta_predicate both(0, -).

context(C) :- context_module(C).
collected(Cs) :- findall(C, context_module(C), Cs).
called(C) :- Goal = context_module(C), Goal.
remember(Fact) :- assertz(Fact).
forget(Fact) :- retract(Fact).
known(Fact) :- clause(Fact, true).
split(Term, Module) :- strip_module(Term, Module, _).
second(_) :- context(_), fail.
second(C) :- context(C), true.
through(C) :- context(C).
opaque_inside(C) :- opaque(C).
opaque(C) :- context(C).
elsewhere(C) :- other:context_module(C).
loop(N, C) :- ( N > 0 -> Next is N - 1, loop(Next, C) ; context_module(C) ).
applied(Closure, List) :- maplist(Closure, List).
own(X) :- which(X).
both(Goal, Goal-C) :- context_module(C).
late(C) :- context_module(C).
:- module_transparent late/1.

which(user).
:- module_transparent far:context/1.
far:context(C) :- context_module(C).
z:which(z).

case(context(C), all(C, [user])).
case(z:context(C), all(C, [z])).
case(@(far:context(C), z), all(C, [z])).
case(z:collected(Cs), all(Cs, [[z]])).
case(z:called(C), all(C, [z])).
case(z:second(C), all(C, [z])).
case(z:through(C), all(C, [z])).
case(z:opaque_inside(C), all(C, [user])).
case(z:elsewhere(C), all(C, [other])).
case(z:late(C), all(C, [z])).
case(z:loop(10000, C), all(C, [z])).
case(z:split(a, M), all(M, [z])).
case(z:own(X), all(X, [user])).
case(z:applied(which, [X]), all(X, [z])).
case(z:both(g, X), all(X, [(z:g)-user])).
case((z:remember(note(1)), z:note(X), z:known(note(Y)), z:forget(note(_)), \+ z:note(_)), all(X-Y, [1-1])).
case(predicate_property(context(_), transparent), true).
case(predicate_property(opaque(_), transparent), false).

case(@(context(C), z), all(C, [z])).
case(@(which(X), z), all(X, [user])).
case(@(call(which(X)), z), all(X, [z])).
case(@((context(C), which(X) ; context(C), !, X = cut ; X = never), z), all(C-X, [z-user, z-cut])).
case(@(context(_), _), error(instantiation_error)).
case(@(context(_), 1), error(type_error(module, 1))).
case(@(_, z), error(instantiation_error)).

left:side(left).
right:side(right).
right:only_right.
:- add_import_module(heir, left, start), add_import_module(heir, right, end).
:- set_module(based:base(right)).

case(heir:side(X), all(X, [left])).
case(heir:only_right, true).
case(based:side(X), all(X, [right])).
case(findall(M, import_module(heir, M), Ms), all(Ms, [[left, user, right]])).
case(default_module(based, M), all(M, [based, right, user, system])).
case((add_import_module(child, z, start), child:which(X), delete_import_module(child, z)), all(X, [z])).
case(delete_import_module(heir, z), false).
case(add_import_module(user, z, end), error(permission_error(add_import, module, user))).
case(set_module(z:class(odd)), error(domain_error(module_class, odd))).
case(set_module(z:class(temporary)), error(permission_error(module_property, class, temporary))).
case(module_property(z, class(Class)), all(Class, [user])).
case(module_property(no_such_module, _), false).
case(current_module(z), true).
case(current_module(no_such_module), false).
case((in_temporary_module(M, assertz(item(1)), findall(X, item(X), Xs)), \+ current_module(M)), all(Xs, [[1]])).

:- require([sum_list/2, atom_length/2]).
:- public shown/0.
shown.
shown :- shown.
word --> [].

case(predicate_property(shown, public), true).
case(predicate_property(shown, number_of_rules(N)), all(N, [1])).
case(predicate_property(context(_), line_count(N)), all(N, [8])).
case(predicate_property(word(_, _), non_terminal), true).
case((nth_clause(shown, 2, Reference), clause(_, Body, Reference)), all(Body, [shown])).
case(sum_list([1, 2], Sum), all(Sum, [3])).
