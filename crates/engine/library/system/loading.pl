% The hooks that programs may define, and the directives that need no Rust.

:- dynamic user:(term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4, portray/1,
                 message_hook/3, file_search_path/2, library_directory/1).
:- multifile user:(term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4, portray/1,
                   message_hook/3, file_search_path/2, library_directory/1).
:- dynamic term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.
:- meta_predicate load_files(:), load_files(:, +), abolish(:, +).

load_files(Files) :- consult(Files).

load_files(Files, Options) :-
    (   memberchk(imports(Imports), Options)
    ->  use_module(Files, Imports)
    ;   consult(Files)
    ).

'$alias_directories'(Alias, Directories) :-
    findall(Directory, '$alias_directory'(Alias, [], Directory), Directories).

'$alias_directory'(library, _, Directory) :- user:library_directory(Directory).
'$alias_directory'(Alias, Outer, Directory) :-
    \+ memberchk(Alias, Outer),
    user:file_search_path(Alias, Path),
    (   compound(Path), Path =.. [Next, Below]
    ->  '$alias_directory'(Next, [Alias|Outer], Above),
        format(atom(Directory), '~w/~w', [Above, Below])
    ;   Directory = Path
    ).

abolish(Module:Name, Arity) :- abolish(Module:Name/Arity).

set_module(Property) :-
    (   ( Property = class(_) ; Property == base(user) )
    ->  true
    ;   '$lack_semantics'(set_module(Property))
    ).

% These change no answer.
public(_).
volatile(_).
noprofile(_).
non_terminal(_).
license(_).
predicate_options(_, _, _).
compile_predicates(_).
'$hide'(_).
'$clausable'(_).
