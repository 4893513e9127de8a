:- use_module(library(rbtrees)).

:- begin_tests(rbtrees).

test(rb_visit_1, R == [a-1, b-2, c-3]) :- list_to_rbtree([b-2, a-1, c-3], A), rb_visit(A, R).
test(rb_keys_1, R == [a, b, c]) :- list_to_rbtree([b-2, a-1, c-3], A), rb_keys(A, R).
test(rb_size_1, R == 3) :- list_to_rbtree([b-2, a-1, c-3], A), rb_size(A, R).
test(rb_lookup_1, R == 2) :- list_to_rbtree([b-2, a-1, c-3], A), rb_lookup(b, R, A).
test(rb_lookup_2, fail) :- list_to_rbtree([b-2, a-1, c-3], A), rb_lookup(z, _, A).
test(rb_in_1, all([R, S] == [[a, 1], [b, 2], [c, 3]])) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_in(R, S, A).
test(rb_min_1, [R, S] == [a, 1]) :- list_to_rbtree([b-2, a-1, c-3], A), rb_min(A, R, S).
test(rb_max_1, [R, S] == [c, 3]) :- list_to_rbtree([b-2, a-1, c-3], A), rb_max(A, R, S).
test(rb_next_1, [R, S] == [b, 2]) :- list_to_rbtree([b-2, a-1, c-3], A), rb_next(A, a, R, S).
test(rb_previous_1, fail) :- list_to_rbtree([b-2, a-1, c-3], A), rb_previous(A, a, _, _).
test(rb_insert_new_1, fail) :- list_to_rbtree([b-2, a-1, c-3], A), rb_insert_new(A, a, 0, _).
test(rb_map_1) :- list_to_rbtree([b-2, a-1, c-3], A), rb_map(A, integer).
test(rb_fold_1, R == 6) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_fold([_-V, X, Y]>>plus(V, X, Y), A, 0, R).
test(rb_clone_1, R =@= [a-_, b-_, c-_]) :- list_to_rbtree([b-2, a-1, c-3], A), rb_clone(A, _, R).
test(rb_insert_1, T == [a-1, b-2, c-3, d-4]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_insert(A, d, 4, B), rb_visit(B, T).
test(rb_insert_2, T == [a-0, b-2, c-3]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_insert(A, a, 0, B), rb_visit(B, T).
test(rb_update_1, T == [a-0, b-2, c-3]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_update(A, a, 0, B), rb_visit(B, T).
test(rb_update_2, [R, T] == [1, [a-0, b-2, c-3]]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_update(A, a, R, 0, B), rb_visit(B, T).
test(rb_apply_1, T == [a-2, b-2, c-3]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_apply(A, a, succ, B), rb_visit(B, T).
test(rb_map_2, T == [a-2, b-3, c-4]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_map(A, succ, B), rb_visit(B, T).
test(rb_delete_1, T == [a-1, c-3]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_delete(A, b, B), rb_visit(B, T).
test(rb_delete_2, [R, T] == [2, [a-1, c-3]]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_delete(A, b, R, B), rb_visit(B, T).
test(rb_del_min_1, [R, S, T] == [a, 1, [b-2, c-3]]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_del_min(A, R, S, B), rb_visit(B, T).
test(rb_del_max_1, [R, S, T] == [c, 3, [a-1, b-2]]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_del_max(A, R, S, B), rb_visit(B, T).
test(rb_new_1, R =@= t(black('', A, B, ''), black('', A, B, ''))) :- rb_new(R).
test(rb_empty_1) :- rb_new(A), rb_empty(A).
test(ord_list_to_rbtree_1, R =@= t(black('', A, B, ''), black(black('', A, B, ''), a, 1, red(black('', A, B, ''), b, 2, black('', A, B, ''))))) :-
    ord_list_to_rbtree([a-1, b-2], R).
test(is_rbtree_1) :- list_to_rbtree([b-2, a-1, c-3], A), is_rbtree(A).
test(is_rbtree_2, fail) :- list_to_rbtree([K-1, m-2], A), K = z, is_rbtree(A).
test(rb_partial_map_1, T == [a-2, b-2, c-4]) :-
    list_to_rbtree([b-2, a-1, c-3], A), rb_partial_map(A, [a, c], succ, B), rb_visit(B, T).

:- end_tests(rbtrees).
