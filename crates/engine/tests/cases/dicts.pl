:- use_module(library(dicts)).
:- use_module(library(option)).
:- use_module(library(quasi_quotations)).
:- use_module(library(strings)).
:- use_module(library(dcg/basics), [integer//1]).

name_of(Person, Person.name).
older(Person, Person.put(age, Age)) :- Age is Person.age + 1.
ages(People, Ages) :- findall(Age, ( member(P, People), Age = P.age ), Ages).
distinct_ages(People, Ages) :- setof(Age, P^( member(P, People), Age = P.age ), Ages).
shifted(Dict, Numbers, Sums) :- maplist(plus(Dict.by), Numbers, Sums).
has(Dict, Key) :- \+ \+ _ = Dict.get(Key).
either(Dict, Value) :- ( Dict.kind == a -> Value = Dict.a ; Value = Dict.b ).
greeting(Dict) --> [hello, Dict.name], { Dict.age > 1 }.
sign(Dict, Sign), Dict.n < 0 => Sign = minus.
sign(_, Sign) => Sign = plus.
run(Dict) :- Dict.goal.
:- dynamic loaded/1.
:- assertz(loaded(_{a:_{b:7}}.a.b)).

P.scaled(Factor) := user{x:X} :- X is P.x * Factor.
point:P.x_twice() := [P.x, P.x].

:- quasi_quotation_syntax(number).
:- quasi_quotation_syntax(tagged).
number(Content, [], _, N) :- phrase_from_quasi_quotation(integer(N), Content).
tagged(Content, [Tag], _, Tag-Text) :-
    with_quasi_quotation_input(Content, In, read_string(In, _, Text)).
quoted({|number||42|}, T, {|tagged(T)||a. 'b|}).
welcome(Name, Text) :- Text = {|string(Name)||
    | Dear {Name},
    |   welcome|}.

case(t{b:1, a:2} == t{a:2, b:1}, true).
case(t{a:1} = t{a:1, b:2}, false).
case(T{a:X} = t{a:1}, all(T-X, [t-1])).
case(( is_dict(t{}, T), \+ is_dict(f(x)), \+ is_dict(_), \+ is_list(t{}) ), all(T, [t])).
case(( compound(t{}), \+ callable(t{}), functor(t{a:1}, N, 3), \+ atom(N) ), true).
case(t{a:1} =.. [_|Arguments], all(Arguments, [[t, 1, a]])).
case(compare(O, t{a:1, b:1}, t{a:1, b:2}), all(O, [<])).
case(get_dict(b, t{a:1, b:2}, V), all(V, [2])).
case(get_dict(c, t{a:1}, _), false).
case(get_dict(K, t{a:1, b:2}, 2), all(K, [b])).
case(setof(K-V, get_dict(K, t{a:1, 2:b}, V), L), all(L, [[2-b, a-1]])).
case(get_dict("a", t{}, _), error(type_error('dict-key', "a"))).
case(get_dict(a, [a=1], _), error(type_error(dict, [a=1]))).
case(get_dict(a, _, _), error(instantiation_error)).
case(put_dict([a=1, b-2, c(3), d:4], t{a:0}, D), all(D, [t{a:1, b:2, c:3, d:4}])).
case(put_dict(b, t{a:1, c:3}, 2, D), all(D, [t{a:1, b:2, c:3}])).
case(put_dict([x], t{}, _), error(type_error('key-value', x))).
case(put_dict(x, t{}, _), error(type_error('dict-data', x))).
case(del_dict(a, t{a:1, b:2}, V, D), all(V-D, [1-t{b:2}])).
case(del_dict(c, t{a:1}, _, _), false).
case(dict_pairs(t{b:1, 1:2, a:3}, T, P), all(T-P, [t-[1-2, a-3, b-1]])).
case(dict_pairs(_, t, [a=1]), error(type_error(pair, a=1))).
case(dict_create(_, t, [a-1, a-2]), error(duplicate_key(a))).
case(_{a:X} :< t{a:1, b:2}, all(X, [1])).
case(_{c:_} :< t{a:1}, false).
case(( t{a:X, c:3} >:< T{a:1, b:2} ), all(T-X, [t-1])).
case(( select_dict(_{a:X}, t{a:1, b:2}, R), dict_pairs(R, _, P) ), all(X-P, [1-[b-2]])).
case(( dict_create(D, t, [a=1]), ( b_set_dict(a, D, 2), fail ; get_dict(a, D, V) ) ), all(V, [1])).
case(( dict_create(D, t, [a=1]), ( nb_set_dict(a, D, f(2)), fail ; get_dict(a, D, V) ) ), all(V, [f(2)])).
case(nb_link_dict(b, t{a:1}, 2), error(existence_error(key, b, t{a:1}))).
case(sort(n, @>=, [t{n:1}, u{m:0, n:2}], L), all(L, [[u{m:0, n:2}, t{n:1}]])).
case(dicts_slice([a], [t{a:1, b:2}], L), all(L, [[t{a:1}]])).
case(( option(a(A), _{a:1}), option(b(B), _{a:1}, 2) ), all(A-B, [1-2])).
case(select_option(a(A), t{a:1, b:2}, R), all(A-R, [1-t{b:2}])).
case(dict_options(D, [a(1), b=2, a(3)]), all(D, [_{a:1, b:2}])).
case(print(t{b:"s", a:'A', c: -1, d:(x,y)}), prints("t{a:'A',b:\"s\",c: -1,d: (x,y)}")).
case(portray_clause(f(_{a:X}, X)), prints("f(_{a:A}, A).\n")).
case(term_string(_, "t{a:1, a:2}"), error(syntax_error(duplicate_key(a)))).

case(name_of(_{name:ann}, N), all(N, [ann])).
case(name_of([name=ann], N), all(N, [ann])).
case(name_of(t{}, _), error(existence_error(key, name, t{}))).
case(name_of(ann, _), error(type_error(dict, ann))).
case(ages([_{age:2}, _{age:1}], L), all(L, [[2, 1]])).
case(distinct_ages([t{age:2}, t{age:1}, u{age:2}], L), all(L, [[1, 2]])).
case(older(t{age:1}, P), all(P, [t{age:2}])).
case(shifted(_{by:2}, [1, 2], L), all(L, [[3, 4]])).
case(( has(_{a:_{b:1}}, a/b), \+ has(_{a:1}, b) ), true).
case(either(_{kind:b, b:2}, V), all(V, [2])).
case(phrase(greeting(_{name:ann, age:2}), L), all(L, [[hello, ann]])).
case(sign(_{n: -1}, S), all(S, [minus])).
case(run(_{goal:(X = 1)}), all(X, [1])).
case(loaded(X), all(X, [7])).
case('.'(t{a:1}, get(b, 0), V), all(V, [0])).
case(( '.'(t{a:u{b:1}}, put(a/c, 2), D) ), all(D, [t{a:u{b:1, c:2}}])).
case('.'(user{x:2}, scaled(3), D), all(D, [user{x:6}])).
case('.'(point{x:2}, x_twice(), L), all(L, [[2, 2]])).
case(( term_string(G, "X = D.a"), expand_goal(G, ('.'(_, a, V), _ = W)), V == W ), true).

case(quoted(N, t, Q), all(N-Q, [42-(t-"a. 'b")])).
case(welcome(ann, T), all(T, ["Dear ann,\n  welcome"])).
case(interpolate_string("{A}-{B,none}", S, ['A'=1], []), all(S, ["1-none"])).
case(term_string(T, "f({|number||7|})"), all(T, [f(7)])).
case(term_string(_, "{|number||x|}"), error(syntax_error(_))).
case(term_string(_, "{|unheard||x|}"), error(syntax_error(unknown_quasi_quotation_syntax(_, _)))).

case(call(t{a: 1}, x), error(type_error(callable, _))).
case(write_term('A'+b, _{quoted: true}), prints("'A'+b")).
case((T = f(_), numbervars(T, 0, _, _{functor_name: v})), all(T, [f(v(0))])).
