% The non-terminals that Scryer Prolog adds to grammar rules, which are built in here.

:- module(dcgs, [seq//1, seqq//1, (...)//0]).

seq([]) --> [].
seq([Item|Items]) --> [Item], seq(Items).

seqq([]) --> [].
seqq([List|Lists]) --> seq(List), seqq(Lists).

... --> [].
... --> [_], ... .
