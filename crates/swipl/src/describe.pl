% Says what this SWI-Prolog is, in lines of a key and a value.

work :-
    forall(( member_of(Flag, [version, home, executable]), current_prolog_flag(Flag, Value) ),
           say("~w ~w", [Flag, Value])),
    % A script that starts SWI-Prolog may have set these.
    forall(( member_of(Name, ['SWI_HOME_DIR', 'LD_LIBRARY_PATH', 'XDG_DATA_HOME', 'XDG_DATA_DIRS']),
             getenv(Name, Value)
           ),
           say("variable ~w ~w", [Name, Value])),
    findall(Name/Arity, builtin(Name, Arity), Builtins),
    say_all(builtins, Builtins),
    findall(Name/Arity, ( current_arithmetic_function(Head), functor(Head, Name, Arity) ), Functions),
    say_all(functions, Functions),
    findall(Alias, catch(user:file_search_path(Alias, _), _, fail), Found),
    sort(Found, Aliases),
    forall(( member_of(Alias, Aliases), directory(Alias, Directory) ),
           say("path ~w ~w", [Alias, Directory])).

% Loading library(lists) would take longer than all the rest.
member_of(X, [Y|Ys]) :-
    ( X = Y ; member_of(X, Ys) ).

builtin(Name, Arity) :-
    current_predicate(system:Name/Arity),
    \+ ( sub_atom(Name, 0, _, After, $), After > 0 ),
    % These are hooks, which any module may define.
    \+ member_of(Name, [term_expansion, goal_expansion]).

say_all(Key, Indicators) :-
    findall(Part, ( member_of(Name/Arity, Indicators), member_of(Part, [' ', Name, /, Arity]) ), Parts),
    atomic_list_concat([Key|Parts], Line),
    say("~w", [Line]).

directory(Alias, Directory) :-
    atom(Alias),
    \+ member_of(Alias, [path, foreign]),
    Spec =.. [Alias, '.'],
    catch(absolute_file_name(Spec, Directory,
                             [file_type(directory), solutions(all), file_errors(fail)]),
          _, fail).
