% The machine calls this with Attributes-Value for each attributed variable that has been bound.

'$wake'([]).
'$wake'([Attributes-Value|Woken]) :-
    '$call_hooks'(Attributes, Value),
    '$wake'(Woken).

'$length':attr_unify_hook(rest(List, Known, Length), _) :- '$lengthen'(List, Known, Length).

'$lengthen'([], Length, Length).
'$lengthen'([_|List], Known, Length) :- More is Known + 1, '$lengthen'(List, More, Length).

'$call_hooks'([], _).
'$call_hooks'(att(Module, Attribute, More), Value) :-
    '$call_in'(Module, attr_unify_hook(Attribute, Value)),
    '$call_hooks'(More, Value).
