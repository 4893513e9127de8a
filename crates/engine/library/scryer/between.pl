% Counting. between/3 and numlist/3 need no import here.

:- module(between, [gen_int/1, gen_nat/1, numlist/2, repeat/1]).

gen_nat(N) :-
    between(0, inf, N).

gen_int(N) :-
    nonvar(N),
    !,
    must_be(integer, N).
gen_int(0).
gen_int(N) :-
    between(1, inf, Size),
    ( N = Size ; N is -Size ).

numlist(High, List) :-
    (   var(High)
    ->  length(List, High)
    ;   true
    ),
    findall(N, between(1, High, N), List).

repeat(Times) :-
    between(1, Times, _).
