% Private built-ins of SWI-Prolog that its libraries call.
:- module('$internals',
          [ '$current_typein_module'/1, '$head_name_arity'/3, '$notrace'/1, '$pi_head'/2,
            '$skip_list'/3
          ]).
:- use_module(library(error)).
:- meta_predicate '$notrace'(0).

'$current_typein_module'(user).

'$pi_head'(Indicator, Head) :-
    (   var(Indicator), var(Head)
    ->  instantiation_error(Indicator)
    ;   Indicator-Head = (Module:Plain)-(Module:Goal)
    ->  '$pi_head'(Plain, Goal)
    ;   Indicator = Name/Arity
    ->  '$head_name_arity'(Head, Name, Arity)
    ;   Indicator \= _//_
    ->  type_error(predicate_indicator, Indicator)
    ;   Indicator = Name//Own,
        ( var(Own) -> true ; Arity is Own+2 ),
        '$head_name_arity'(Head, Name, Arity),
        ( var(Own) -> Own is Arity-2 ; true )
    ).

'$head_name_arity'(Head, Name, Arity) :-
    (   ( compound(Head) ; var(Head), Arity \== 0 )
    ->  compound_name_arity(Head, Name, Arity)
    ;   var(Head)
    ->  ( ( atom(Name) ; Name == [] ) -> Head = Name ; type_error(atom, Name) )
    ;   atom(Head)
    ->  Name/Arity = Head/0
    ;   type_error(callable, Head)
    ).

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
