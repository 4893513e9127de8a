% Tabling: the directive, and the evaluation of a tabled call.
%
% The first call of a variant runs the clauses for all their answers. A recursive call of that variant
% is suspended, and is resumed once for each answer.

:- module('$tabling', [(table)/1]).

:- meta_predicate table(:).

table(Module:Specification) :-
    declare(Specification, Module).

declare(Specification, _) :-
    var(Specification),
    !,
    instantiation_error(Specification).
declare(Module:Specification, _) :- !,
    declare(Specification, Module).
declare((First, Second), Module) :- !,
    declare(First, Module),
    declare(Second, Module).
declare(Specification as Options, Module) :- !,
    (   changes_no_answer(Options)
    ->  declare(Specification, Module)
    ;   format(atom(Feature), 'table as ~w', [Options]),
        '$withhold'(Module:Specification, Feature)
    ).
declare(Name/Arity, Module) :- !,
    '$set_tabled'(Module:Name/Arity, []).
declare(Name//Arity, Module) :- !,
    '$set_tabled'(Module:Name//Arity, []).
declare(Head, Module) :-
    callable(Head),
    !,
    Head =.. [Name|Declared],
    maplist(mode(Module), Declared, Modes),
    length(Modes, Arity),
    (   maplist(==(index), Modes)
    ->  '$set_tabled'(Module:Name/Arity, [])
    ;   '$set_tabled'(Module:Name/Arity, Modes)
    ).
declare(Specification, _) :-
    type_error(table_desclaration, Specification).   % as SWI-Prolog spells it

changes_no_answer(Options) :-
    var(Options),
    !,
    instantiation_error(Options).
changes_no_answer((First, Second)) :-
    changes_no_answer(First),
    changes_no_answer(Second).
changes_no_answer(variant).
changes_no_answer(private).
changes_no_answer(shared).

mode(_, Mode, index) :- ( var(Mode) ; Mode == index ; Mode == (+) ), !.
mode(_, -, first) :- !.
mode(_, Mode, Mode) :- memberchk(Mode, [first, last, min, max, sum]), !.
mode(Module, lattice(Join), lattice(Closure)) :- closure(Join, Module, Closure), !.
mode(Module, po(Order), po(Closure)) :- closure(Order, Module, Closure), !.
mode(_, Mode, _) :- domain_error(tabled_mode, Mode).

closure(Predicate, _, _) :- var(Predicate), !, instantiation_error(Predicate).
closure(Module:Predicate, _, Closure) :- !, closure(Predicate, Module, Closure).
closure(Indicator/_, Module, Closure) :- !, closure(Indicator, Module, Closure).
closure(Head, Module, Module:Name) :- callable(Head), functor(Head, Name, _).

% The machine calls this in place of a tabled predicate. An answer is Key, the values of the call's
% variables, or Key-Values where some arguments are aggregated.
'$tabled'(Goal, []) :- !,
    term_variables(Goal, Variables),
    Key =.. [answer|Variables],
    tabled(Goal, Goal, [], Key).
'$tabled'(Module:Head, Modes) :-
    Head =.. [Name|Arguments],
    split(Modes, Arguments, Indexed, Aggregates, Values),
    term_variables(Indexed, Key),
    tabled(Module:Head, Module:Name/Modes-Indexed, Aggregates, Key-Values).

split([], [], [], [], []).
split([Mode|Modes], [Argument|Arguments], Indexed0, Aggregates0, Values0) :-
    (   Mode == index
    ->  Indexed0 = [Argument|Indexed], Aggregates0 = Aggregates, Values0 = Values
    ;   var(Argument)
    ->  Indexed0 = Indexed, Aggregates0 = [Mode|Aggregates], Values0 = [Argument|Values]
    ;   uninstantiation_error(Argument)
    ),
    split(Modes, Arguments, Indexed, Aggregates, Values).

tabled(Goal, Call, Aggregates, Answer) :-
    (   '$open_table'(Call, Table)
    ->  catch(fill(Table, Goal, Aggregates, Answer), Ball, abandon(Table, Ball))
    ;   true
    ),
    '$consume'(Call, Answer).

abandon(Table, Ball) :-
    '$abandon_table'(Table),
    throw(Ball).

fill(Table, Goal, Aggregates, Answer) :-
    \+ \+ ( derive(Table, Goal, Aggregates, Answer) ; true ),
    \+ ( '$deliver'(Table), fail ),
    '$complete_table'(Table).

% A suspension ends with the rest of this clause. It succeeds only for a ground call, which can have no
% further answer.
derive(Table, Goal, Aggregates, Answer) :-
    '$call_clauses'(Goal),
    record(Aggregates, Table, Answer).

record([], Table, Answer) :-
    '$add_answer'(Table, Answer, Answer),
    Answer == answer.
record([Aggregate|Aggregates], Table, Key-Values) :-
    (   '$old_answer'(Table, Key, Key-Old)
    ->  once(maplist(combine, [Aggregate|Aggregates], Old, Values, New)),
        Old \=@= New
    ;   New = Values
    ),
    '$replace_answer'(Table, Key, Key-New),
    fail.

combine(first, Old, _, Old).
combine(last, _, New, New).
combine(min, Old, New, Least) :- ( Old @< New -> Least = Old ; Least = New ).
combine(max, Old, New, Greatest) :- ( Old @> New -> Greatest = Old ; Greatest = New ).
combine(sum, Old, New, Sum) :- Sum is Old+New.
combine(lattice(Join), Old, New, Joined) :- call(Join, Old, New, Joined).
combine(po(Order), Old, New, Kept) :- ( call(Order, Old, New) -> Kept = Old ; Kept = New ).
