% Constraints over the integers.
%
% This file checks arguments, takes compound constraints apart, and searches. The primitives do the
% propagation; they take a domain as a list of Low-High. Where the arguments are integers, a
% constraint comes down to plain comparisons, which the search for tests can flip.

:- module(clpfd,
          [ op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==), op(740, yfx, #\/),
            op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\), op(700, xfx, #>),
            op(700, xfx, #<), op(700, xfx, #>=), op(700, xfx, #=<), op(700, xfx, #=),
            op(700, xfx, #\=), op(700, xfx, in), op(700, xfx, ins), op(700, xfx, in_set),
            op(450, xfx, ..), (#>)/2, (#<)/2, (#>=)/2, (#=<)/2, (#=)/2, (#\=)/2, (#\)/1, (#<==>)/2,
            (#==>)/2, (#<==)/2, (#\/)/2, (#\)/2, (#/\)/2, in/2, ins/2, all_different/1,
            all_distinct/1, sum/3, scalar_product/4, tuples_in/2, labeling/2, label/1, indomain/1,
            lex_chain/1, serialized/2, global_cardinality/2, global_cardinality/3, circuit/1,
            cumulative/1, cumulative/2, disjoint2/1, element/3, automaton/3, transpose/2,
            zcompare/3, chain/2, fd_var/1, fd_inf/2, fd_sup/2, fd_size/2, fd_dom/2, fd_degree/2
          ]).
:- reexport(library('$fd_sets')).

attr_unify_hook(Attribute, Value) :-
    '$fd_bound'(Attribute, Value).

fd_variable(X) :-
    (   var(X) ->  true
    ;   integer(X) ->  true
    ;   type_error(integer, X)
    ).

fd_variables(Xs) :-
    must_be(list, Xs),
    maplist(fd_variable, Xs).

% ---- Arithmetic

X #= Y :- '$fd_compare'(X, #=, Y).
X #\= Y :- '$fd_compare'(X, #\=, Y).
X #> Y :- '$fd_compare'(X, #>, Y).
X #>= Y :- '$fd_compare'(X, #>=, Y).
X #< Y :- '$fd_compare'(X, #<, Y).
X #=< Y :- '$fd_compare'(X, #=<, Y).

comparison(X #= Y, X, #=, Y).
comparison(X #\= Y, X, #\=, Y).
comparison(X #> Y, X, #>, Y).
comparison(X #>= Y, X, #>=, Y).
comparison(X #< Y, X, #<, Y).
comparison(X #=< Y, X, #=<, Y).

sum(Xs, Relation, Expression) :-
    must_be(list, Xs),
    maplist(one, Xs, Ones),
    scalar_product(Ones, Xs, Relation, Expression).

one(_, 1).

scalar_product(Factors, Xs, Relation, Expression) :-
    must_be(list(integer), Factors),
    fd_variables(Xs),
    (   var(Relation), ground(Xs), ( var(Expression) ; integer(Expression) ) ->  Relation = (#=)
    ;   var(Relation) ->  instantiation_error(Relation)
    ;   comparison(_, _, Relation, _) ->  true
    ;   domain_error(scalar_product_relation, Relation)
    ),
    foldl(add_product, Factors, Xs, 0, Sum),
    '$fd_compare'(Sum, Relation, Expression).

add_product(Factor, X, Sum, Sum+Factor*X).

chain(Xs, Relation) :-
    fd_variables(Xs),
    must_be(ground, Relation),
    (   memberchk(Relation, [#=, #<, #>, #=<, #>=])
    ->  neighbours(Xs, related(Relation))
    ;   domain_error(chain_relation, Relation)
    ).

related(Relation, X, Y) :- '$fd_compare'(X, Relation, Y).

neighbours([], _).
neighbours([X|Xs], Goal) :-
    foldl(neighbour(Goal), Xs, X, _).

neighbour(Goal, Y, X, Y) :- call(Goal, X, Y).

zcompare(Order, X, Y) :-
    fd_variable(X),
    fd_variable(Y),
    (   integer(X), integer(Y)
    ->  compare(Found, X, Y),
        Order = Found
    ;   nonvar(Order)
    ->  order(Order, Relation),
        '$fd_compare'(X, Relation, Y)
    ;   freeze(Order, zcompare(Order, X, Y)),
        maplist(order_when_known(Order, X, Y), [<, =, >])
    ).

order(<, #<).
order(=, #=).
order(>, #>).

order_when_known(Order, X, Y, Candidate) :-
    order(Candidate, Relation),
    '$fd_reify'(X, Relation, Y, Truth),
    freeze(Truth, ( Truth =:= 1 -> Order = Candidate ; true )).

% ---- Domains

X in Domain :-
    fd_variable(X),
    ranges(Domain, Ranges),
    within(Ranges, X).

Xs ins Domain :-
    fd_variables(Xs),
    ranges(Domain, Ranges),
    maplist(within(Ranges), Xs).

within(Ranges, X) :-
    (   var(X)
    ->  Ranges \== [],
        '$fd_in'(X, Ranges)
    ;   member(Low-High, Ranges),
        ( Low == inf -> true ; X >= Low ),
        ( High == sup -> true ; X =< High )
    ->  true
    ).

ranges(Domain, Ranges) :-
    (   \+ ground(Domain) ->  instantiation_error(Domain)
    ;   parts(Domain, Ranges, []) ->  true
    ;   domain_error(clpfd_domain, Domain)
    ).

parts(N) --> { integer(N) }, !, [N-N].
parts(Low..High) -->
    { integer(Low) -> true ; Low == inf },
    { integer(High) -> true ; High == sup },
    (   { integer(Low), integer(High), Low > High } ->  [] ;   [Low-High] ).
parts(Left\/Right) --> parts(Left), parts(Right).
parts({Values}) --> values(Values).
parts(\Domain, Ranges, Rest) :-
    parts(Domain, Excluded, []),
    '$fd_complement'(Excluded, Included),
    append(Included, Rest, Ranges).

values(N) --> { integer(N) }, !, [N-N].
values((First, Rest)) --> values(First), values(Rest).

fd_var(X) :- get_attr(X, clpfd, _).

fd_inf(X, Low) :-
    reflect(X, [Low0-_|_]),
    Low = Low0.

fd_sup(X, High) :-
    reflect(X, Ranges),
    last(Ranges, _-High0),
    High = High0.

fd_size(X, Size) :-
    reflect(X, Ranges),
    (   foldl(add_width, Ranges, 0, Finite) ->  Size = Finite ;   Size = sup ).

add_width(Low-High, Size0, Size) :-
    integer(Low),
    integer(High),
    Size is Size0+High-Low+1.

fd_dom(X, Domain) :-
    reflect(X, Ranges),
    (   integer(X) ->  Domain = X..X ;   domain(Ranges, Domain) ).

fd_degree(X, Degree) :-
    reflect(X, _),
    '$fd_degree'(X, Degree).

% What open constraints have left of a domain depends on the strength of propagation.
reflect(X, Ranges) :-
    fd_variable(X),
    (   integer(X)
    ->  Ranges = [X-X]
    ;   '$fd_ranges'(X, Ranges),
        ( '$fd_degree'(X, 0) -> true ; '$unstable' )
    ).

domain(Ranges, Domain) :-
    maplist(interval, Ranges, [First|Rest]),
    foldl(joined, Rest, First, Found),
    Domain = Found.

interval(Low-High, Interval) :-
    (   Low == High ->  Interval = Low ;   Interval = Low..High ).

joined(Right, Left, Left\/Right).

% ---- Reification

#\ P :- reify(P, 0).
P #<==> Q :- reify(P, Truth), reify(Q, Truth).
P #==> Q :- reify(P, Left), reify(Q, Right), Left #=< Right.
P #<== Q :- Q #==> P.
P #/\ Q :- reify(P, 1), reify(Q, 1).
P #\ Q :- reify(P #\/ Q, 1), reify(P #/\ Q, 0).
P #\/ Q :-
    (   choices(P #\/ Q, Shared, Ranges, [])
    ->  Shared = one(X),
        within(Ranges, X)
    ;   reify(P, Left),
        reify(Q, Right),
        Left+Right #>= 1
    ).

% A disjunction of equations between one variable and integers is a domain.
choices(Formula, _) --> { var(Formula) ; '$fd_input'(Formula, _) }, !, { fail }.
choices(P #\/ Q, X) --> choices(P, X), choices(Q, X).
choices(Left #= Right, X) -->
    { var(Left) -> Variable-N = Left-Right ; Variable-N = Right-Left },
    { var(Variable), integer(N) },
    { var(X) -> X = one(Variable) ; X == one(Variable) },
    [N-N].

reify(Formula, Truth) :-
    (   acyclic_term(Formula), reifiable(Formula)
    ->  truth(Formula, Truth)
    ;   domain_error(clpfd_reifiable_expression, Formula)
    ).

reifiable(Formula) :-
    (   var(Formula) ->  true
    ;   integer(Formula) ->  ( Formula =:= 0 -> true ; Formula =:= 1 )
    ;   '$fd_input'(Formula, Plain) ->  reifiable(Plain)
    ;   connective(Formula, Parts, _, _) ->  maplist(reifiable, Parts)
    ;   comparison(Formula, _, _, _) ->  true
    ;   memberchk(Formula, [_ in _, in_set(_, _), tuples_in(_, _), ?(_), #(_)])
    ).

% A formula, its parts, their truth values, and the comparison of those that it stands for.
connective(#\ P, [P], [A], A #= 0).
connective(P #/\ Q, [P, Q], [A, B], A+B #>= 2).
connective(P #\/ Q, [P, Q], [A, B], A+B #>= 1).
connective(P #\ Q, [P, Q], [A, B], A #\= B).
connective(P #==> Q, [P, Q], [A, B], A #=< B).
connective(P #<== Q, [P, Q], [A, B], A #>= B).
connective(P #<==> Q, [P, Q], [A, B], A #= B).

truth(Formula, Truth) :-
    (   var(Formula)
    ->  within([0-1], Formula),
        Truth = Formula
    ;   integer(Formula)
    ->  Truth = Formula
    ;   comparison(Formula, X, Relation, Y)
    ->  '$fd_reify'(X, Relation, Y, Truth)
    ;   connective(Formula, Parts, Truths, Comparison)
    ->  maplist(truth, Parts, Truths),
        truth(Comparison, Truth)
    ;   other_truth(Formula, Truth)
    ).

other_truth(?(X), Truth) :- X in 0..1, Truth = X.
other_truth(#(X), Truth) :- X in 0..1, Truth = X.
other_truth(in_set(X, Set), _) :- in_set(X, Set).
other_truth(X in Domain, Truth) :-
    fd_variable(X),
    ranges(Domain, Ranges),
    (   var(X) ->  '$fd_reify_in'(X, Ranges, Truth)
    ;   within(Ranges, X) ->  Truth = 1
    ;   Truth = 0
    ).
other_truth(tuples_in(Tuples, Rows), Truth) :-
    must_be_table(Tuples, Rows),
    foldl(and_some_row(Rows), Tuples, 1, Formula),
    truth(Formula, Truth).

and_some_row(Rows, Tuple, Formula, Formula #/\ Some) :-
    include(same_length(Tuple), Rows, Fitting),
    foldl(or_row(Tuple), Fitting, 0, Some).

or_row(Tuple, Row, Formula, Formula #\/ Equal) :-
    foldl(and_equal, Tuple, Row, 1, Equal).

and_equal(X, Y, Formula, Formula #/\ X #= Y).

% ---- Constraints on lists

all_different(Xs) :-
    fd_variables(Xs),
    '$fd_different'(Xs).

all_distinct(Xs) :-
    fd_variables(Xs),
    '$fd_distinct'(Xs).

element(Index, Xs, X) :-
    must_be(list, Xs),
    length(Xs, Length),
    Index in 1..Length,
    maplist(fd_variable, [X|Xs]),
    (   integer(Index)
    ->  nth1(Index, Xs, Item),
        X #= Item
    ;   '$fd_element'(Index, Xs, X)
    ).

tuples_in(Tuples, Rows) :-
    must_be_table(Tuples, Rows),
    maplist(tuple_in(Rows), Tuples).

must_be_table(Tuples, Rows) :-
    must_be(list(list), Tuples),
    maplist(fd_variables, Tuples),
    must_be(list(list(integer)), Rows).

tuple_in(Rows, Tuple) :-
    (   ground(Tuple) ->  memberchk(Tuple, Rows) ;   '$fd_table'(Tuple, Rows) ).

global_cardinality(Xs, Pairs) :-
    global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    maplist(must_be(list), [Xs, Pairs, Options]),
    maplist(fd_variable, Xs),
    maplist(key_and_count, Pairs, Keys, Counts),
    (   is_set(Keys) ->  true ;   domain_error(gcc_unique_key_pairs, Pairs) ),
    Keys \== [],
    pairs_keys_values(Ranges, Keys, Keys),
    maplist(within(Ranges), Xs),
    maplist(occurrences(Xs), Keys, Counts),
    length(Xs, Length),
    sum(Counts, #=, Length),
    (   memberchk(cost(Cost, Matrix), Options)
    ->  must_be(list(list(integer)), Matrix),
        maplist(cost(Keys), Xs, Matrix, Costs),
        sum(Costs, #=, Cost)
    ;   true
    ).

key_and_count(Pair, Key, Count) :-
    (   Pair = Key-Count
    ->  must_be(integer, Key),
        fd_variable(Count)
    ;   domain_error(gcc_pair, Pair)
    ).

occurrences(Xs, Key, Count) :-
    maplist(is_equal(Key), Xs, Truths),
    sum(Truths, #=, Count).

is_equal(X, Y, Truth) :- '$fd_reify'(X, #=, Y, Truth).

cost(Keys, X, Row, Cost) :-
    element(Index, Keys, X),
    element(Index, Row, Cost).

lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist(fd_variables, Lists),
    neighbours(Lists, lex_ordered).

lex_ordered(Xs, Ys) :-
    foldl(lex_step, Xs, Ys, 1, _).

% The order of two items matters only while all before them are equal.
lex_step(X, Y, Tied, StillTied) :-
    (   Tied == 0
    ->  StillTied = 0
    ;   Tied #==> X #=< Y,
        StillTied #<==> Tied #/\ X #= Y
    ).

circuit(Successors) :-
    must_be(list, Successors),
    length(Successors, Length),
    Successors ins 1..Length,
    all_distinct(Successors),
    '$fd_no_subtour'(Successors).

automaton(Xs, Nodes, Arcs) :-
    maplist(must_be(list), [Xs, Nodes, Arcs]),
    findall(Node, ( member(arc(From, _, To), Arcs), member(Node, [From, To]) ), Linked),
    findall(Node, ( member(End, Nodes), arg(1, End, Node) ), Ends),
    append(Ends, Linked, Mentioned),
    sort(Mentioned, States),
    maplist(transition(States), Arcs, Rows),
    state_among(source, Nodes, States, First),
    foldl(move(Rows), Xs, First, Last),
    state_among(sink, Nodes, States, Last).

transition(States, arc(From, Label, To), [Before, Label, After]) :-
    once(nth1(Before, States, From)),
    once(nth1(After, States, To)).

state_among(Kind, Nodes, States, State) :-
    End =.. [Kind, Node],
    findall(N-N, ( member(End, Nodes), nth1(N, States, Node) ), Ranges),
    within(Ranges, State).

move(Rows, X, Before, After) :-
    tuples_in([[Before, X, After]], Rows).

transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  maplist(same_length(First), Rows),
        foldl(column, First, Columns, Rows, _)
    ;   Columns = []
    ).

column(_, Column, Rows, Rests) :-
    maplist(first_and_rest, Rows, Column, Rests).

first_and_rest([First|Rest], First, Rest).

% ---- Scheduling and packing

each_pair([], _).
each_pair([X|Xs], Goal) :-
    maplist(call(Goal, X), Xs),
    each_pair(Xs, Goal).

serialized(Starts, Durations) :-
    must_be(list(integer), Durations),
    pairs_keys_values(Tasks, Starts, Durations),
    Durations ins 0..sup,
    each_pair(Tasks, one_after_other).

one_after_other(Start1-Duration1, Start2-Duration2) :-
    Start1+Duration1 #=< Start2 #\/ Start2+Duration2 #=< Start1.

cumulative(Tasks) :-
    cumulative(Tasks, []).

cumulative(Tasks, Options) :-
    must_be(list(list), [Tasks, Options]),
    (   Options = [] ->  Limit = 1
    ;   Options = [limit(Limit)] ->  must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    maplist(task, Tasks),
    maplist(load_at_start(Tasks, Limit), Tasks).

task(task(Start, Duration, End, Load, _)) :-
    maplist(fd_variable, [Start, Duration, End, Load]),
    Duration #> 0,
    Load #>= 0,
    End #= Start+Duration,
    maplist(must_be_finite, [Start, End]).

% The load rises only when a task starts.
load_at_start(Tasks, Limit, task(Time, _, _, _, _)) :-
    foldl(add_load(Time), Tasks, 0, Total),
    Total #=< Limit.

add_load(Time, task(Start, _, End, Load, _), Total, Total+Running*Load) :-
    Running #<==> Start #=< Time #/\ Time #< End.

disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    each_pair(Rectangles, apart).

apart(One, Other) :-
    One =.. [_, X1, Width1, Y1, Height1],
    Other =.. [_, X2, Width2, Y2, Height2],
    maplist(fd_variable, [X1, Width1, Y1, Height1, X2, Width2, Y2, Height2]),
    apart_if_level(X1-Width1, X2-Width2, Y1-Height1, Y2-Height2),
    apart_if_level(Y1-Height1, Y2-Height2, X1-Width1, X2-Width2).

% If one starts within the other along one axis, they do not overlap along the other axis.
apart_if_level(A-SizeA, B-SizeB, C-SizeC, D-SizeD) :-
    A #=< B #/\ B #< A+SizeA #\/ B #=< A #/\ A #< B+SizeB #==> C+SizeC #=< D #\/ D+SizeD #=< C.

% ---- Search

indomain(X) :- label([X]).

label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    must_be(list, Options),
    must_be(list, Xs),
    maplist(must_be_finite, Xs),
    Strategy = strategy(Selection, Order, Branching),
    foldl(option(Options, Strategy), Options, Objectives, []),
    maplist(ignore, [Selection = leftmost, Order = up, Branching = step]),
    optimise(Objectives, Strategy, Xs).

must_be_finite(X) :-
    fd_variable(X),
    (   integer(X) ->  true
    ;   '$fd_bounds'(X, Low, High), integer(Low), integer(High) ->  true
    ;   instantiation_error(X)
    ).

option(Options, Strategy, Option) -->
    (   { var(Option) } ->  { instantiation_error(Option) }
    ;   { Option = min(Expression) } ->  { Cost #= Expression }, [Cost]
    ;   { Option = max(Expression) } ->  { Cost #= -Expression }, [Cost]
    ;   { setting(Option, Position) } ->  { set(Position, Strategy, Option, Options) }
    ;   { Option == upto_ground } ->  []
    ;   { memberchk(Option, [upto_in, upto_in(_), random_value(_), random_variable(_)]) }
    ->  { '$fd_unsupported_option'(Option) }
    ;   { domain_error(labeling_option, Option) }
    ).

setting(Option, 1) :- memberchk(Option, [leftmost, ff, ffc, min, max]).
setting(Option, 2) :- memberchk(Option, [up, down]).
setting(Option, 3) :- memberchk(Option, [step, enum, bisect]).

set(Position, Strategy, Option, Options) :-
    arg(Position, Strategy, Earlier),
    (   var(Earlier) ->  Earlier = Option
    ;   Earlier == Option ->  domain_error(nonrepeating_labeling_options, Options)
    ;   domain_error(consistent_labeling_options, Options)
    ).

% Gives the solutions in ascending order of their costs.
optimise([], Strategy, Xs) :-
    note_order(Strategy, Xs),
    search(Strategy, Xs).
optimise([Cost|Costs], Strategy, Xs) :-
    some_cost(Cost, sup, Strategy, Xs, Known),
    '$fd_bounds'(Cost, Low, _),
    least_cost(Low, Known, Cost, Strategy, Xs, Least),
    (   Cost #= Least,
        optimise(Costs, Strategy, Xs)
    ;   Cost #> Least,
        optimise([Cost|Costs], Strategy, Xs)
    ).

some_cost(Cost, Limit, Strategy, Xs, Found) :-
    findall(Cost, once(( Cost in inf..Limit, search(Strategy, Xs) )), [Found]),
    must_be(integer, Found).

% A solution costs Known, and none costs less than Low.
least_cost(Low, Known, Cost, Strategy, Xs, Least) :-
    (   Low == Known
    ->  Least = Known
    ;   ( Low == inf -> Limit is Known-1 ; Limit is (Low+Known) div 2 ),
        (   some_cost(Cost, Limit, Strategy, Xs, Better)
        ->  least_cost(Low, Better, Cost, Strategy, Xs, Least)
        ;   Higher is Limit+1,
            least_cost(Higher, Known, Cost, Strategy, Xs, Least)
        )
    ).

% If domains decide which variable comes next, SWI-Prolog may give the solutions in another order.
% Only a run that is to become a test pays for finding out whether there are several.
note_order(Strategy, Xs) :-
    (   '$fd_cautious',
        \+ arg(1, Strategy, leftmost),
        term_variables(Xs, [_, _|_]),
        \+ \+ call_nth(search(Strategy, Xs), 2)
    ->  '$unstable'
    ;   true
    ).

search(Strategy, Xs) :-
    Strategy = strategy(Selection, Order, Branching),
    (   next_variable(Selection, Xs, X, Unbound)
    ->  branch(Branching, Order, X),
        search(Strategy, Unbound)
    ;   true
    ).

next_variable(Selection, [First|Rest], X, Unbound) :-
    (   nonvar(First) ->  next_variable(Selection, Rest, X, Unbound)
    ;   Selection == leftmost ->  X = First, Unbound = [First|Rest]
    ;   '$fd_select'(Selection, [First|Rest], X, Unbound)
    ).

branch(step, Order, X) :-
    '$fd_bounds'(X, Low, High),
    ( Order == up -> Value = Low ; Value = High ),
    ( X = Value ; X #\= Value ).
branch(enum, Order, X) :-
    '$fd_ranges'(X, Ranges),
    enumerate(Order, Ranges, X).
branch(bisect, Order, X) :-
    '$fd_bounds'(X, Low, High),
    Middle is min((Low+High)//2, High-1),
    (   Order == up
    ->  ( X #=< Middle ; X #> Middle )
    ;   ( X #> Middle ; X #=< Middle )
    ).

enumerate(up, Ranges, X) :-
    member(Low-High, Ranges),
    between(Low, High, X).
enumerate(down, Ranges, X) :-
    reverse(Ranges, Descending),
    member(Low-High, Descending),
    between(Low, High, Mirrored),
    X is Low+High-Mirrored.

% ---- Residual goals

attribute_goals(X, Goals, Rest) :-
    '$fd_residuals'(X, Descriptions),
    foldl(add_goal, Descriptions, Goals, Rest).

add_goal(Description, [clpfd:Goal|Goals], Goals) :-
    goal(Description, Goal).

goal(within(X, Ranges), X in Domain) :- !,
    domain(Ranges, Domain).
goal(Test #<==> Truth, Goal #<==> Truth) :- !,
    goal(Test, Goal).
goal(linear(Terms, Constant, Relation), Goal) :- !,
    sides([Constant*1|Terms], Added, Subtracted, 0, Offset),
    Left is max(Offset, 0),
    Right is max(-Offset, 0),
    side(Added, Left, X),
    side(Subtracted, Right, Y),
    Goal =.. [Relation, X, Y].
goal(Goal, Goal).

sides([], [], [], Offset, Offset).
sides([Factor*X|Terms], Added, Subtracted, Offset0, Offset) :-
    Size is abs(Factor),
    ( Size =:= 1 -> Term = X ; Term = Size*X ),
    (   integer(X)
    ->  Offset1 is Offset0+Factor*X,
        sides(Terms, Added, Subtracted, Offset1, Offset)
    ;   Factor > 0
    ->  Added = [Term|More],
        sides(Terms, More, Subtracted, Offset0, Offset)
    ;   Subtracted = [Term|More],
        sides(Terms, Added, More, Offset0, Offset)
    ).

side([], Constant, Constant).
side([Term|Terms], Constant, Side) :-
    foldl(added, Terms, Term, Sum),
    ( Constant =:= 0 -> Side = Sum ; Side = Sum+Constant ).

added(Right, Left, Left+Right).
