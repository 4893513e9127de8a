:- module(solution_sequences,
          [ call_nth/2, distinct/1, distinct/2, group_by/4, limit/2, offset/2, order_by/2,
            reduced/1, reduced/3
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(library(nb_set)).
:- use_module(library(option)).
:- meta_predicate
    call_nth(0, ?), distinct(0), distinct(?, 0), group_by(?, ?, 0, -), limit(+, 0),
    offset(+, 0), order_by(+, 0), reduced(0), reduced(?, 0, +).

distinct(Goal) :- distinct(Goal, Goal).

distinct(Witness, Goal) :- unseen(Witness, Goal, inf).

reduced(Goal) :- reduced(Goal, Goal, []).

reduced(Witness, Goal, Options) :-
    option(size_limit(Limit), Options, 10000),
    unseen(Witness, Goal, Limit).

% The witnesses seen so far are forgotten once there are more than Limit.
unseen(Witness, Goal, Limit) :-
    empty_nb_set(Empty),
    Memory = memory(Empty),
    call(Goal),
    arg(1, Memory, Seen),
    add_nb_set(Witness, Seen, true),
    size_nb_set(Seen, Size),
    (   Size > Limit
    ->  empty_nb_set(Fresh),
        nb_setarg(1, Memory, Fresh)
    ;   true
    ).

count(Counter, N) :-
    arg(1, Counter, Before),
    N is Before+1,
    nb_setarg(1, Counter, N).

numbered(Goal, N) :-
    Counter = counter(0),
    call(Goal),
    count(Counter, N).

limit(Limit, Goal) :-
    (   Limit == infinite
    ->  call(Goal)
    ;   Limit > 0,
        numbered(Goal, N),
        (   N =:= Limit
        ->  !
        ;   true
        )
    ).

offset(Skip, Goal) :-
    (   Skip > 0
    ->  numbered(Goal, N),
        N > Skip
    ;   Skip =:= 0
    ->  call(Goal)
    ;   domain_error(not_less_than_zero, Skip)
    ).

call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  numbered(Goal, N),
        Nth = N
    ;   must_be(integer, Nth),
        (   Nth > 0
        ->  once(( numbered(Goal, N), N =:= Nth ))
        ;   domain_error(not_less_than_one, Nth)
        )
    ).

order_by(Specs, Goal) :-
    must_be(list, Specs),
    (   Specs == []
    ->  domain_error(non_empty_list, Specs)
    ;   true
    ),
    sort_keys(Specs, Orders, Keys),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_rows(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

sort_keys([], [], []).
sort_keys([Spec|Specs], [Order|Orders], [Key|Keys]) :-
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   sort_key(Spec, Order, Key)
    ->  sort_keys(Specs, Orders, Keys)
    ;   domain_error(order_specifier, Spec)
    ).

sort_key(asc(Key), @=<, Key).
sort_key(desc(Key), @>=, Key).

% Stable sorts, from the last key to the first.
sort_rows([], _, Rows, Rows).
sort_rows([Order|Orders], Column, Rows, Sorted) :-
    Next is Column+1,
    sort_rows(Orders, Next, Rows, ByLaterKeys),
    sort(Column, Order, ByLaterKeys, Sorted).

group_by(By, Template, Goal, Bag) :-
    term_variables(By, Grouped),
    term_variables(Grouped-Goal, All),
    append(Grouped, Others, All),
    bagof(Template, Others^Goal, Bag).
