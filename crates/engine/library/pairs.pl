:- module(pairs,
          [ group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys/2, pairs_keys_values/3,
            pairs_values/2, transpose_pairs/2
          ]).
:- meta_predicate map_list_to_pairs(2, +, -).

% Whichever list is known drives the recursion, so that no choice point is left.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs)
    ->  unzip(Pairs, Keys, Values)
    ;   nonvar(Keys)
    ->  zip_by_keys(Keys, Values, Pairs)
    ;   zip_by_values(Values, Keys, Pairs)
    ).

unzip([], [], []).
unzip([K-V|Pairs], [K|Keys], [V|Values]) :- unzip(Pairs, Keys, Values).

zip_by_keys([], [], []).
zip_by_keys([K|Keys], [V|Values], [K-V|Pairs]) :- zip_by_keys(Keys, Values, Pairs).

zip_by_values([], [], []).
zip_by_values([V|Values], [K|Keys], [K-V|Pairs]) :- zip_by_values(Values, Keys, Pairs).

pairs_keys(Pairs, Keys) :- unzip(Pairs, Keys, _).

pairs_values(Pairs, Values) :- unzip(Pairs, _, Values).

group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    leading_values(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

leading_values(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Later],
        Values = [Value|More],
        Next == Key
    ->  leading_values(Later, Key, More, Rest)
    ;   Values = [],
        Rest = Pairs
    ).

transpose_pairs(Pairs, Transposed) :-
    unzip(Pairs, Keys, Values),
    zip_by_keys(Values, Keys, Swapped),
    keysort(Swapped, Transposed).

map_list_to_pairs(KeyOf, Values, Pairs) :- add_keys(Values, KeyOf, Pairs).

add_keys([], _, []).
add_keys([Value|Values], KeyOf, [Key-Value|Pairs]) :-
    call(KeyOf, Value, Key),
    add_keys(Values, KeyOf, Pairs).
