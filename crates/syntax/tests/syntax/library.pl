% Reads each source file below some folders, and prints what it read as facts.
%
% The folders are those in CONCOLOG_SOURCES, or else SWI-Prolog's own library and boot files.

main :-
    set_stream(user_output, encoding(ascii)),
    forall(( folder(Folder),
             directory_member(Folder, File, [recursive(true), extensions([pl])])
           ),
           show_file(File)).

folder(Folder) :-
    (   getenv('CONCOLOG_SOURCES', Folders)
    ->  atomic_list_concat(All, :, Folders),
        member(Folder, All)
    ;   current_prolog_flag(home, Home),
        member(Below, [library, boot]),
        directory_file_path(Home, Below, Folder)
    ).

show(Fact) :- write_canonical(Fact), write(' .\n').

show_file(File) :-
    show(file(File)),
    gensym(module, Module),
    % Only later versions have this operator, and their files may be among those to read.
    obey(op(1200, xfx, ==>), File, Module),
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                       ( ( peek_char(In, #) -> skip(In, 0'\n) ; true ),
                         show_terms(In, File, Module)
                       ),
                       close(In)).

show_terms(In, File, Module) :-
    repeat,
    catch(read_term(In, Term, [module(Module), quasi_quotations(_)]), error(syntax_error(_), _),
          ( show(error), fail )),
    (   Term == end_of_file
    ->  !
    ;   show(term(Term)),
        subsumes_term((:- _), Term),
        Term = (:- Directive),
        ( Directive = encoding(Encoding) -> set_stream(In, encoding(Encoding)) ; true ),
        catch(obey(Directive, File, Module), _, true),
        fail
    ).

% Follows what a directive says about syntax, and runs nothing.
obey((First, Second), File, Module) =>
    obey(First, File, Module),
    obey(Second, File, Module).
obey(op(Priority, Type, Qualified), _, Module) =>
    strip_module(Qualified, _, Names),
    forall(( ( Names = [_|_] -> member(Item, Names) ; Item = Names ), strip_module(Item, _, Name) ),
           ( op(Priority, Type, Module:Name), show(op(Priority, Type, Name)) )).
obey(module(_, Exports), File, Module) =>
    forall(member(op(Priority, Type, Name), Exports), obey(op(Priority, Type, Name), File, Module)).
obey(set_prolog_flag(Flag, Value), _, Module), memberchk(Flag, [double_quotes, back_quotes]) =>
    set_prolog_flag(Module:Flag, Value),
    show(flag(Flag, Value)).
obey(Load, File, Module), Load =.. [Name, Specs|_],
        memberchk(Name, [use_module, reexport, ensure_loaded]) =>
    forall(( ( is_list(Specs) -> member(Spec, Specs) ; Spec = Specs ),
             xref_public_list(Spec, File, [exports(Exports), silent(true)])
           ),
           obey(module(_, Exports), File, Module)).
obey(_, _, _) => true.
