% The machine calls this with Attributes-Value for each attributed variable that has been bound.

'$wake'([]).
'$wake'([Attributes-Value|Woken]) :-
    '$call_hooks'(Attributes, Value),
    '$wake'(Woken).

'$call_hooks'([], _).
'$call_hooks'(att(Module, Attribute, More), Value) :-
    '$call_in'(Module, attr_unify_hook(Attribute, Value)),
    '$call_hooks'(More, Value).
