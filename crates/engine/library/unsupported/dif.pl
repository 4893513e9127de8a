% Only the interface: the engine has no attributed variables.
:- module(dif, [dif/2]).
:- '$disown_library'.
