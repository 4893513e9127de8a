% Only the interface, so that a program is read and then told what is not supported.
:- module(clpb,
          [ op(300, fy, ~), op(500, yfx, #), sat/1, taut/2, labeling/1, sat_count/2,
            weighted_maximum/3, random_labeling/2
          ]).
:- '$disown_library'.
