:- module('$engines',
          [ engine_create/3, engine_create/4, engine_next_reified/2, engine_post/3, engine_self/1,
            is_engine/1, current_engine/1
          ]).
:- use_module(library(error)).
:- use_module(library(lists)).
:- meta_predicate engine_create(?, 0, -), engine_create(?, 0, -, +).

engine_create(Template, Goal, Engine) :-
    ( atom(Engine) -> Options = [alias(Engine)] ; Options = [] ),
    engine_create(Template, Goal, Engine, Options).

engine_create(Template, Goal, Engine, Options) :-
    must_be(list, Options),
    ( memberchk(alias(Name), Options) -> must_be(atom, Name) ; true ),
    '$new_engine'(Name, '$engines':answers(Template, Goal)),
    Engine = Name.

answers(Template, Goal) :-
    call(Goal),
    engine_yield(Template),
    fail.

engine_next_reified(Engine, Reified) :-
    (   catch(engine_next(Engine, Term), Ball, true)
    ->  (   var(Ball)
        ->  Reified = the(Term)
        ;   '$version'(Version), Version < 90108
        ->  Reified = exception(Ball)
        ;   Reified = throw(Ball)
        )
    ;   Reified = no
    ).

engine_post(Engine, Term, Reply) :-
    engine_post(Engine, Term),
    engine_next(Engine, Reply).

engine_self(Engine) :-
    thread_self(Engine),
    Engine \== main.

is_engine(Term) :-
    atom(Term),
    '$engines'(Engines),
    memberchk(Term, Engines).

% SWI-Prolog may have engines of earlier goals, or may have collected some of this one's.
current_engine(Engine) :-
    '$unstable',
    '$engines'(Engines),
    member(Engine, Engines).
