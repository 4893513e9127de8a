% Only the interface, so that a program is read and then told what is not supported.
:- module(clpq,
          [ {}/1, maximize/1, minimize/1, inf/2, inf/4, sup/2, sup/4, bb_inf/3, bb_inf/5,
            ordering/1, entailed/1, clp_type/2, dump/3
          ]).
:- '$disown_library'.
