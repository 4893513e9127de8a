% Two people are relatives when they descend from the same person.

%!  relative(+Person, ?Other).
relative(Person, Other) :-
    descends_from(Person, Forebear),
    descends_from(Other, Forebear).

descends_from(Person, Forebear) :- child_of(Person, Forebear).
descends_from(Person, Forebear) :-
    child_of(Between, Forebear),
    descends_from(Person, Between).

child_of(Child, Parent) :- son_of(Child, Parent).
child_of(Child, Parent) :- daughter_of(Child, Parent).

son_of(bruno, astrid).
son_of(dmitri, bruno).
son_of(hugo, elif).
son_of(kofi, greta).

daughter_of(chiara, astrid).
daughter_of(elif, chiara).
daughter_of(farah, chiara).
daughter_of(greta, dmitri).
daughter_of(ines, dmitri).
daughter_of(june, greta).
