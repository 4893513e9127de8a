% Private built-ins of SWI-Prolog that its libraries call.
:- module('$internals', ['$current_typein_module'/1, '$notrace'/1, '$skip_list'/3]).
:- meta_predicate '$notrace'(0).

'$current_typein_module'(user).

'$notrace'(Goal) :- once(Goal).

'$skip_list'(Length, List, Tail) :-
    (   ( is_list(List) ; acyclic_term(List) )
    ->  skip(List, 0, Count, End),
        Length = Count,
        Tail = End
    ;   '$lacking'('$skip_list'/3)
    ).

skip(List, Seen, Count, End) :-
    (   nonvar(List),
        List = [_|Rest]
    ->  More is Seen+1,
        skip(Rest, More, Count, End)
    ;   Count = Seen,
        End = List
    ).
