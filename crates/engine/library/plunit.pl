% The engine collects the tests, and calls the three `$` predicates to run them.
:- module(plunit,
          [ begin_tests/1, begin_tests/2, end_tests/1, set_test_options/1,
            '$open_unit'/3, '$run_test'/3, '$close_unit'/3
          ]).
:- dynamic testing/0, violation/1, usual_occurs_check/1, prolog:assertion_failed/2.
:- multifile prolog:assertion_failed/2.

begin_tests(Unit) :- '$begin_unit'(Unit, []).
begin_tests(Unit, Options) :- '$begin_unit'(Unit, Options).

end_tests(Unit) :- '$end_unit'(Unit).

% The other options say when to run tests and how to print the results.
set_test_options(Options) :-
    (   is_list(Options), memberchk(occurs_check(Mode), Options)
    ->  asserta(usual_occurs_check(Mode))
    ;   true
    ).

% A failed assertion fails the test, but lets it go on.
prolog:assertion_failed(_, Goal) :-
    testing,
    strip_module(Goal, _, Plain),
    ( acyclic_term(Plain) -> assertz(violation(Plain)) ; assertz(violation(cyclic)) ).

'$open_unit'(Module, Options, Outcome) :-
    ( testing -> true ; assertz(testing) ),
    prepare(Module, Options, Outcome).

'$close_unit'(Module, Options, passed) :-
    clean_up(Module, Options).

'$run_test'(Module, Test, Outcome) :-
    Test = test(_, _, Options),
    retractall(violation(_)),
    (   memberchk(forall(Generator), Options)
    ->  findall(One, (Module:Generator, run_once(Module, Test, One)), Outcomes),
        overall(Outcomes, Found)
    ;   run_once(Module, Test, Found)
    ),
    (   memberchk(fixme(Reason), Options)
    ->  Outcome = fixme(Reason)
    ;   violation(Goal)
    ->  Outcome = assertion(Goal)
    ;   Outcome = Found
    ).

overall([], no_instances).
overall([First|Rest], Outcome) :-
    (   Rest \== [], ( First == passed ; First == unmet )
    ->  overall(Rest, Later),
        ( Later == unmet -> Outcome = First ; Outcome = Later )
    ;   Outcome = First
    ).

run_once(Module, Test, Outcome) :-
    Test = test(_, _, Options),
    (   ( memberchk(occurs_check(Mode), Options) ; usual_occurs_check(Mode) )
    ->  current_prolog_flag(occurs_check, Old),
        setup_call_cleanup(create_prolog_flag(occurs_check, Mode, []),
                           once(run_prepared(Module, Test, Outcome)),
                           create_prolog_flag(occurs_check, Old, []))
    ;   run_prepared(Module, Test, Outcome)
    ).

run_prepared(Module, test(Goal, Expectation, Options), Outcome) :-
    prepare(Module, Options, Prepared),
    (   Prepared == passed
    ->  catch(check(Expectation, Module, Goal, Outcome), Ball, Outcome = raised(Ball)),
        clean_up(Module, Options)
    ;   Outcome = Prepared
    ).

prepare(Module, Options, Outcome) :-
    catch(try_to_prepare(Module, Options, Outcome), Ball, Outcome = raised(Ball)).

try_to_prepare(Module, Options, Outcome) :-
    (   memberchk(blocked(Reason), Options)
    ->  Outcome = blocked(Reason)
    ;   call_option(condition(Condition), Options, Module:Condition)
    ->  ( call_option(setup(Setup), Options, Module:Setup) -> Outcome = passed ; Outcome = setup_failed )
    ;   Outcome = unmet
    ).

call_option(Option, Options, Goal) :-
    ( memberchk(Option, Options) -> call(Goal) ; true ).

% What goes wrong here is only a warning in plunit.
clean_up(Module, Options) :-
    ignore(catch(call_option(cleanup(Goal), Options, Module:Goal), _, true)).

check(true(Condition), Module, Goal, Outcome) :-
    (   Module:Goal
    ->  ( Module:Condition -> Outcome = passed ; Outcome = untrue(Condition) )
    ;   Outcome = failed
    ).
check(fail, Module, Goal, Outcome) :-
    ( Module:Goal -> Outcome = succeeded ; Outcome = passed ).
check(error(Formal), Module, Goal, Outcome) :-
    check(throws(error(Formal, _)), Module, Goal, Outcome).
check(throws(Expected), Module, Goal, Outcome) :-
    (   catch(Module:Goal, Ball, true)
    ->  (   var(Ball)
        ->  Outcome = no_error
        ;   subsumes_term(Expected, Ball)
        ->  Outcome = passed
        ;   Outcome = wrong_error(Expected, Ball)
        )
    ;   Outcome = failed
    ).
check(all(Comparison), Module, Goal, Outcome) :-
    check_answers(Comparison, =, Module:Goal, Outcome).
check(set(Comparison), Module, Goal, Outcome) :-
    check_answers(Comparison, sort, Module:Goal, Outcome).

check_answers(Comparison, Arrange, Goal, Outcome) :-
    Comparison =.. [Relation, Template, Expected],
    findall(Template, Goal, Found),
    (   memberchk(Relation, [=, ==, =@=, =:=]),
        call(Arrange, Expected, Left),
        call(Arrange, Found, Right),
        maplist(Relation, Left, Right)
    ->  Outcome = passed
    ;   Outcome = answers(Expected, Found)
    ).
