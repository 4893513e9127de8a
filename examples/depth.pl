% A meta-interpreter that gives the height of a goal's proof tree, in successor notation.
% The program that it interprets is object_rule/2, where `done` is the empty body.

%!  depth(+Goal, ?Height).
depth(done, 0).
depth(both(Left, Right), Height) :-
    depth(Left, LeftHeight),
    depth(Right, RightHeight),
    larger(LeftHeight, RightHeight, Height).
depth(Goal, s(Height)) :-
    object_rule(Goal, Body),
    depth(Body, Height).

larger(0, N, N).
larger(s(M), 0, s(M)).
larger(s(M), s(N), s(Larger)) :- larger(M, N, Larger).

object_rule(prefix(Front, Whole), split(Whole, Front, _)).
object_rule(split(Whole, [], Whole), done).
object_rule(split([Item|Whole], [Item|Front], Back), split(Whole, Front, Back)).
