case((member(P, ['a/b.c', '/', '/a//b//', '']), file_base_name(P, B), file_directory_name(P, D)),
     all(D-B, [a-'b.c', (/)-(/), '/a'-b, '.'-''])).
case((member(N, ['a.b.c', 'a.b/c']), file_name_extension(B, E, N)), all(B-E, ['a.b'-c, 'a.b/c'-''])).
case((member(B, [a, 'a.pl']), file_name_extension(B, '.pl', N)), all(N, ['a.pl', 'a.pl'])).
case(file_name_extension(_, pl, _), error(instantiation_error)).
case((member(N, ['/a', a, 'http://a', 'a://b']), is_absolute_file_name(N)), all(N, ['/a', 'http://a'])).
case((member(N, ['a1.pl', 'b.pl', 'c1.c', 'd1.c']), wildcard_match('[a-c]?.{pl,c*}', N)), all(N, ['a1.pl', 'c1.c'])).

case(uri_components('http://h:1/p?q#f', C), all(C, [uri_components(http, 'h:1', '/p', q, f)])).
case(uri_components(U, uri_components(s, _, p, _, f)), all(U, ['s:p#f'])).
case(uri_authority_components('u:p@h:80', A), all(A, [uri_authority(u, p, h, 80)])).
case(uri_encoded(query_value, 'a &\xe9\', E), all(E, ['a%20%26%C3%A9'])).
case(uri_encoded(path, V, 'a+%C3%A9%E9%'), all(V, ['a+\xe9\\xe9\%'])).
case(uri_query_components('a=b+c;d=%20', Q), all(Q, [[a = 'b c', d = ' ']])).
case(uri_query_components(T, [a = 1, b-"x y"]), all(T, ['a=1&b=x%20y'])).
