% Only the interface: the engine has no attributed variables.
:- module(when, [when/2]).
:- '$disown_library'.
