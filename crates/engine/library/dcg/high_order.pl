:- module(dcg_high_order,
          [foreach//2, foreach//3, optional//2, sequence//2, sequence//3, sequence//5]).
:- use_module(library(lists)).
:- meta_predicate
    foreach(0, //, ?, ?), foreach(0, //, //, ?, ?), optional(//, //, ?, ?),
    sequence(3, ?, ?, ?), sequence(3, //, ?, ?, ?), sequence(//, 3, //, //, ?, ?, ?).

sequence(Element, List) --> repeated(List, Element).

repeated([X|Xs], Element) --> call(Element, X), repeated(Xs, Element).
repeated([], _) --> [].

sequence(Element, Separator, List) --> { is_list(List) }, !, joined(List, Element, Separator).
sequence(Element, Separator, List) -->
    (   { List = [X|Xs] },
        call(Element, X)
    *-> (   separator(Separator, Xs)
        ->  !,
            separated(Xs, Element, Separator)
        ;   { Xs = [] }
        )
    ;   { List = [] }
    ).

joined([], _, _) --> [].
joined([X|Xs], Element, Separator) -->
    call(Element, X),
    (   { Xs == [] }
    ->  []
    ;   phrase(Separator),
        joined(Xs, Element, Separator)
    ).

separated([X|Xs], Element, Separator) -->
    call(Element, X),
    (   separator(Separator, Xs)
    ->  !,
        separated(Xs, Element, Separator)
    ;   { Xs = [] }
    ).

% A separator commits to the element before it and demands one after it.
separator(Separator, [_|_]) --> phrase(Separator).

sequence(Start, Element, Separator, End, List) -->
    phrase(Start),
    sequence(Element, Separator, List),
    phrase(End),
    !.

optional(Match, Default) --> ( phrase(Match) ; phrase(Default) ), !.

foreach(Generator, Element) --> foreach(Generator, Element, []).

foreach(Generator, Element, Separator) -->
    { term_variables(Generator, Bound),
      term_variables(Bound-Element, All),
      append(Bound, Shared, All),
      findall(Shared-Element, Generator, Instances)
    },
    instances(Instances, Shared, Separator).

instances([], _, _) --> [].
instances([Shared-Element|Instances], Shared, Separator) -->
    phrase(Element),
    (   { Instances == [] }
    ->  []
    ;   phrase(Separator),
        instances(Instances, Shared, Separator)
    ).
