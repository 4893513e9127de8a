:- use_module(library(heaps)).

:- begin_tests(heaps).

test(empty_heap_1, R == heap(nil, 0)) :- empty_heap(R).
test(singleton_heap_1, R == heap(t(a, 1, []), 1)) :- singleton_heap(R, 1, a).
test(list_to_heap_1, R == heap(t(b, 1, [t(c, 2, []), t(a, 2, [])]), 3)) :-
    list_to_heap([2-a, 1-b, 2-c], R).
test(heap_to_list_1, R == [1-b, 2-a]) :- list_to_heap([2-a, 1-b], H), heap_to_list(H, R).
test(heap_size_1, R == 2) :- list_to_heap([2-a, 1-b], H), heap_size(H, R).
test(add_to_heap_1, R == heap(t(z, 0, [t(b, 1, [t(a, 2, [])])]), 3)) :-
    list_to_heap([2-a, 1-b], H), add_to_heap(H, 0, z, R).
test(get_from_heap_1, [R, S, T] == [1, b, heap(t(a, 2, []), 1)]) :-
    list_to_heap([2-a, 1-b], H), get_from_heap(H, R, S, T).
test(min_of_heap_1, [R, S] == [1, b]) :- list_to_heap([2-a, 1-b], H), min_of_heap(H, R, S).
test(min_of_heap_2, [R, S] == [2, a]) :- list_to_heap([2-a, 1-b], H), min_of_heap(H, _, _, R, S).
test(delete_from_heap_1, [R, S] == [2, heap(t(b, 1, []), 1)]) :-
    list_to_heap([2-a, 1-b], H), delete_from_heap(H, R, a, S).
test(merge_heaps_1, R == heap(t(b, 1, [t(b, 1, [t(a, 2, [])]), t(a, 2, [])]), 4)) :-
    list_to_heap([2-a, 1-b], H), merge_heaps(H, H, R).
test(is_heap_1) :- list_to_heap([2-a, 1-b], H), is_heap(H).
test(is_heap_2, fail) :- is_heap(foo).

:- end_tests(heaps).
