% library(clpfd). Labelled solutions of random problems are compared in engine/clpfd.rs.

:- use_module(library(clpfd)).

factorial(0, 1).
factorial(N, F) :- N #> 0, M #= N-1, F #= N*G, factorial(M, G).

domain(X, Goal, Domain) :- Goal, fd_dom(X, Domain).

residue(Term, Copy-Goals) :- copy_term(Term, Copy, Goals).

% Posts the residual goals on a copy, and labels that.
reposted(Vars, Copy) :- copy_term(Vars, Copy, Goals), maplist(call, Goals), label(Copy).

churn(0) :- !.
churn(N) :- length(_, 100), M is N-1, churn(M).

% Arithmetic on known integers.
case(X #= 2^64-1, all(X, [18446744073709551615])).
case(factorial(25, F), all(F, [15511210043330985984000000])).
case((X #= -7//2, Y #= -7 div 2, Z #= -7 mod 2, W #= -7 rem 2), all([X, Y, Z, W], [[-3, -4, 1, -1]])).
case(_ #= 1//0, false).
case(1 #\= 1 mod 0, false).
case(_ #= 2^(-1), false).
case((X #= (-1)^(-3), Y #= 0^(-1)), all(X-Y, [-1-0])).
case(X #= 8 rdiv 2, all(X, [4])).
case(_ #= 7 rdiv 2, false).
case(X #= popcount(\ -8) << 2, all(X, [12])).

% Propagation.
case(3*X+1 #= 22, all(X, [7])).
case(2*_ #= 3, false).
case(X+X #= 4, all(X, [2])).
case(2*_ #= 2*_+1, false).
case((X #= Y, X == Y), true).
case(factorial(N, 120), all(N, [5])).
case(domain(X, X*X #= 144, D), all(D, [-12\/12])).
case(X^3 #= -27, all(X, [-3])).
case(2^X #= 2^70, all(X, [70])).
case((X #>= 0, X*(X+1) #= 110), all(X, [10])).
case(domain(X, X*_ #= 12, D), all(D, [-12.. -1\/1..12])).
case(domain(X, X//2 #= 3, D), all(D, [6..7])).
case((X #>= 0, 1 << X #= 64), all(X, [6])).
case((X #> 0, X mod X #= R), all(R, [0])).
case(12//X #= 3, all(X, [4])).
case(domain(X, (X in 1..10, X mod 3 #= 0), D), all(D, [3..9])).
case((X in 1..26, 5*X mod 26 #= 1), all(X, [21])).
case(domain(X, abs(X) #= 3, D), all(D, [-3\/3])).
case(max(X, 3) #= 5, all(X, [5])).
case(([X, Y] ins 0..9, 10*X+Y #= 42), all(X-Y, [4-2])).
case((X #\= Y, X = Y), false).
case((X #= Y+Z, Y = Z, X = 4), all(Y, [2])).
case((X #> Y, Y #> X, X #> 0), true).
case((X #> X*X, X #> 1 -> true ; true), true).
case(([X, Y] ins 1..50, X #> Y, Y #> X), false).
case(([X, Y] ins 1..2, Z in 1..3, all_distinct([X, Y, Z])), all(Z, [3])).
case(([X, Y] ins 1..2, Z in 1..3, all_different([X, Y, Z]), var(Z)), true).
case(domain(X, element(_, [1, 3, 5], X), D), all(D, [1\/3\/5])).
case((tuples_in([[X, Y]], [[1, 2], [3, 4], [5]]), X #> 1), all(Y, [4])).
case((zcompare(Order, X, 2), X #> 2), all(Order, [>])).
case((zcompare(Order, X, 2), Order = (=)), all(X, [2])).
case(zcompare(a, 1, 2), false).

% Reification.
case((X #< 3 #<==> B, X #> 5), all(B, [0])).
case((X #= 1 #<==> B, X #\= 1), all(B, [0])).
case(_ #= 1//0 #<==> B, all(B, [0])).
case((1 #= _//Y #<==> B, Y = 0), all(B, [0])).
case(domain(X, X #= 1 #\/ 3 #= X, D), all(D, [1\/3])).
case(domain(X, #\ X in 1..3, D), all(D, [inf..0\/4..sup])).
case((tuples_in([[X, 2]], [[1, 2], [3, 4]]) #<==> B, X = 3), all(B, [0])).

% Domains.
case(domain(X, X in \ (1..3)\/2\/{7, 9}, D), all(D, [inf..0\/2\/4..sup])).
case(_ in 3..1, false).
case((X in 1..3\/7, fd_inf(X, I), fd_sup(X, S), fd_size(X, N)), all([I, S, N], [[1, 7, 4]])).
case((fd_inf(X, I), fd_size(X, N), fd_dom(3, D), \+ fd_var(X)), all([I, N, D], [[inf, sup, 3..3]])).
case(transpose([[1, 2], [3, 4]], T), all(T, [[[1, 3], [2, 4]]])).
case(transpose([[1], [2, 3]], _), false).

% With backtracking, coroutines, copies and the collector.
case((X in 1..9, ( X #< 3 ; X #> 7 ), fd_dom(X, D)), all(D, [1..2, 8..9])).
case((X in 1..9, catch(( X #< 3, throw(up) ), up, true), fd_dom(X, D)), all(D, [1..9])).
case((X in 1..9, X \= 10, \+ X \= 5), true).
case((freeze(X, write(X)), X #> 1, X #< 3), prints("2")).
case((dif(X, 2), X in 1..3, indomain(X)), all(X, [1, 3])).
case((freeze(Y, true), X in 1..2, X = Y, Y = 3), false).
case((X #= Y+1, [X, Y] = [3, 1]), false).
case((X #= Y+1, copy_term(X-Y, A-B), A = 5, var(X), Y = 1), all(B-X, [4-2])).
case((findall(X, ( Y in 1..2, X #= 10*Y ), [A]), copy_term(A, B), label([A, B]), A < B), all(A-B, [10-20])).
case((findall(X, ( member(N, [1, 2]), X #> N ), [A, B]), A = B, fd_inf(A, I)), all(I, [3])).
case((X #= Y+1, freeze(Y, fail), copy_term(X, A), A = 1), false).
case((catch(( X #> 3, throw(f(X)) ), f(Y), true), Y = 1), false).
case((X #> 3, nb_setval(kept, f(X)), nb_getval(kept, f(Y)), Y = 1), false).
case((X #= Y+1, churn(12000), Y = 1), all(X, [2])).

% Residual goals.
case((X in 1..3\/5, residue(X, R)), all(R, [A-[clpfd:(A in 1..3\/5)]])).
case((X #\= Y, residue(X-Y, R)), all(R, [A-B-[clpfd:(A #\= B)]])).
case(([X, Y] ins 0..3, X*Y #= 2 #\/ X-Y #> 2, reposted([X, Y], C)), all(C, [[1, 2], [2, 1], [3, 0]])).
case((element(X, [4, 5], Y), all_different([Y, 4, Z]), Z in 5..6, reposted([X, Z], C)), all(C, [[2, 6]])).

% Errors.
case(_ #= 1+a, error(domain_error(clpfd_expression, a))).
case(_ #= 1.0, error(domain_error(clpfd_expression, 1.0))).
case(_ #= 8/2, error(domain_error(clpfd_expression, 8/2))).
case(a #< b, error(domain_error(clpfd_expression, b))).
case(_ #= #(a), error(type_error(integer, a))).
case((_ #= msb(X), X = 0), error(domain_error(not_less_than_one, 0))).
case((X #> 0, X = a), error(type_error(integer, a))).
case(a in b, error(type_error(integer, a))).
case(_ in 1.._, error(instantiation_error)).
case(_ in 1..inf, error(domain_error(clpfd_domain, 1..inf))).
case(a ins 1..2, error(type_error(list, a))).
case((a #/\ 1) #<==> _, error(domain_error(clpfd_reifiable_expression, a #/\ 1))).
case((X #> 0, label([X])), error(instantiation_error)).
case(labeling([a], []), error(domain_error(labeling_option, a))).
case(labeling([ff, ff], []), error(domain_error(nonrepeating_labeling_options, _))).
case(labeling([up, down], []), error(domain_error(consistent_labeling_options, _))).
case(labeling([min(_)], []), error(instantiation_error)).
case(all_different([1, 1, a]), error(type_error(integer, a))).
case(sum([1], =, 1), error(domain_error(scalar_product_relation, =))).
case(scalar_product([1], [2], _, #=), error(instantiation_error)).
case(chain([], #\=), error(domain_error(chain_relation, #\=))).
case(global_cardinality([_], [a]), error(domain_error(gcc_pair, a))).
case(transpose(a, _), error(type_error(list(list), a))).
