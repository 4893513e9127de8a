:- module(apply_macros, []).

% Programs load this library for speed alone: it changes no answer.
