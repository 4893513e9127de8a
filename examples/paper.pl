% The paper's running example. The clause q(a) never runs before a first answer: p(s(a)) hides it.

%!  p(?Term).
p(s(a)).
p(s(X)) :- q(X).
p(f(X)) :- r(X).

q(a).
q(b).

r(a).
r(c).
