% The hooks that programs may define, and the directives that need no Rust.

:- dynamic user:(term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4, portray/1,
                 message_hook/3, file_search_path/2, library_directory/1).
:- multifile user:(term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4, portray/1,
                   message_hook/3, file_search_path/2, library_directory/1).
:- multifile prolog:(message/3, message/4, error_message/3, error_message/4, message_context/3,
                     message_location/3).
:- dynamic term_expansion/2, term_expansion/4, goal_expansion/2, goal_expansion/4.
:- meta_predicate load_files(:), load_files(:, +), abolish(:, +).

load_files(Files) :- consult(Files).

load_files(Files, Options) :-
    (   memberchk(imports(Imports), Options)
    ->  use_module(Files, Imports)
    ;   consult(Files)
    ).

'$declared_paths'(Alias, Paths) :-
    findall(Path, ( Alias == library, user:library_directory(Path) ; user:file_search_path(Alias, Path) ), Paths).

abolish(Module:Name, Arity) :- abolish(Module:Name/Arity).

% These change no answer.
noprofile(_).
license(_).
version(_).
compile_predicates(_).
'$hide'(_).
'$clausable'(_).
