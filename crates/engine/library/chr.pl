% Only the interface, so that a program is read and then told what is not supported.
:- module(chr,
          [ op(1180, xfx, ==>), op(1180, xfx, <=>), op(1150, fx, constraints),
            op(1150, fx, chr_constraint), op(1150, fx, chr_preprocessor), op(1150, fx, handler),
            op(1150, fx, rules), op(1100, xfx, \), op(1200, xfx, @), op(1190, xfx, pragma),
            op(500, yfx, #), op(1150, fx, chr_type), op(1150, fx, chr_declaration),
            op(1130, xfx, --->), op(1150, fx, ?), chr_show_store/1, find_chr_constraint/1,
            chr_trace/0, chr_notrace/0, chr_leash/1
          ]).
:- '$disown_library'.

system:term_expansion((:- chr_constraint Constraints), (:- '$withhold'(Constraints, 'library(chr)'))).
system:term_expansion((_ @ _), []).
system:term_expansion((_ pragma _), []).
system:term_expansion((_ <=> _), []).
system:term_expansion((_ ==> _), []).
