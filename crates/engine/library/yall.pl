:- module(yall,
          [ (>>)/2, (>>)/3, (>>)/4, (>>)/5, (>>)/6, (>>)/7, (>>)/8, (>>)/9,
            (/)/2, (/)/3, (/)/4, (/)/5, (/)/6, (/)/7, (/)/8, (/)/9,
            is_lambda/1, lambda_calls/2, lambda_calls/3
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate
    '>>'(?, 0), '/'(?, 0),
    '>>'(?, :, ?), '/'(?, 1, ?),
    '>>'(?, :, ?, ?), '/'(?, 2, ?, ?),
    '>>'(?, :, ?, ?, ?), '/'(?, 3, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?), '/'(?, 4, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?), '/'(?, 5, ?, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?, ?), '/'(?, 6, ?, ?, ?, ?, ?, ?),
    '>>'(?, :, ?, ?, ?, ?, ?, ?, ?), '/'(?, 7, ?, ?, ?, ?, ?, ?, ?).

'>>'(Params, Body) :- call_lambda(Params, Body, []).
'>>'(Params, Body, A) :- call_lambda(Params, Body, [A]).
'>>'(Params, Body, A, B) :- call_lambda(Params, Body, [A, B]).
'>>'(Params, Body, A, B, C) :- call_lambda(Params, Body, [A, B, C]).
'>>'(Params, Body, A, B, C, D) :- call_lambda(Params, Body, [A, B, C, D]).
'>>'(Params, Body, A, B, C, D, E) :- call_lambda(Params, Body, [A, B, C, D, E]).
'>>'(Params, Body, A, B, C, D, E, F) :- call_lambda(Params, Body, [A, B, C, D, E, F]).
'>>'(Params, Body, A, B, C, D, E, F, G) :- call_lambda(Params, Body, [A, B, C, D, E, F, G]).

'/'(Free, Body) :- fresh(Free, Body, Goal), call(Goal).
'/'(Free, Body, A) :- fresh(Free, Body, Goal), call(Goal, A).
'/'(Free, Body, A, B) :- fresh(Free, Body, Goal), call(Goal, A, B).
'/'(Free, Body, A, B, C) :- fresh(Free, Body, Goal), call(Goal, A, B, C).
'/'(Free, Body, A, B, C, D) :- fresh(Free, Body, Goal), call(Goal, A, B, C, D).
'/'(Free, Body, A, B, C, D, E) :- fresh(Free, Body, Goal), call(Goal, A, B, C, D, E).
'/'(Free, Body, A, B, C, D, E, F) :- fresh(Free, Body, Goal), call(Goal, A, B, C, D, E, F).
'/'(Free, Body, A, B, C, D, E, F, G) :- fresh(Free, Body, Goal), call(Goal, A, B, C, D, E, F, G).

call_lambda(Params, Body, Arguments) :-
    (   var(Params)
    ->  instantiation_error(Params)
    ;   Params = Free/List
    ->  must_be(list, List),
        fresh(Free, List-Body, Formals-Goal)
    ;   must_be(list, Params),
        copy_term(Params-Body, Formals-Goal)
    ),
    (   surplus(Formals, Arguments, Extra)
    ->  append(Formals, Extra, Arguments),
        call_with(Extra, Goal)
    ;   domain_error(lambda_parameters, Params>>Body)
    ).

% Copy is Term with new variables, but for those in Free.
fresh(Free, Term, Copy) :-
    (   var(Free)
    ->  instantiation_error(Free)
    ;   is_free_set(Free)
    ->  copy_term(Free-Term, Free-Copy)
    ;   type_error(lambda_free, Free)
    ).

is_free_set({}).
is_free_set({_}).

surplus([], Extra, Extra).
surplus([_|Formals], [_|Arguments], Extra) :- surplus(Formals, Arguments, Extra).

call_with([], Goal) :- call(Goal).
call_with([X|Xs], Goal) :-
    Call =.. [call, Goal, X|Xs],
    call(Call).

is_lambda(Term) :-
    nonvar(Term),
    (   Term = (Params>>Body)
    ->  parameter_list(Params, _)
    ;   Term = Free/Body,
        nonvar(Free),
        is_free_set(Free)
    ),
    callable(Body).

parameter_list(Params, List) :-
    nonvar(Params),
    (   Params = Free/List
    ->  nonvar(Free),
        is_free_set(Free)
    ;   List = Params
    ),
    is_list(List).

lambda_calls(Call, Goal) :-
    compound_name_arguments(Call, Name, [Params, Body|Arguments]),
    Lambda =.. [Name, Params, Body],
    lambda_calls(Lambda, Arguments, Goal).

lambda_calls(Lambda, Supplied, Goal) :-
    (   integer(Supplied)
    ->  length(Arguments, Supplied)
    ;   must_be(list, Supplied),
        Arguments = Supplied
    ),
    (   Lambda = (Params>>Body)
    ->  parameter_list(Params, Formals),
        surplus(Formals, Arguments, Extra)
    ;   Lambda = _/Body,
        Extra = Arguments
    ),
    extended(Body, Extra, Goal).

extended(Body, Extra, Goal) :-
    must_be(callable, Body),
    (   Body = Module:Inner
    ->  Goal = Module:InnerGoal,
        extended(Inner, Extra, InnerGoal)
    ;   Body =.. Parts,
        append(Parts, Extra, AllParts),
        Goal =.. AllParts
    ).
