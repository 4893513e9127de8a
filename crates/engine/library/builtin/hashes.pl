% What SWI-Prolog's libraries sha and md5 do in C, for text in UTF-8.
:- module('$hashes', [sha_hash/3, md5_hash/3, hash_atom/2]).

sha_hash(Text, Bytes, Options) :-
    (   is_plain_text(Text),
        is_list(Options),
        ground(Options),
        exclude(==(encoding(utf8)), Options, Others),
        algorithm(Others, Algorithm)
    ->  '$digest'(Algorithm, Text, Bytes)
    ;   '$external'(sha_hash(Text, Bytes, Options))
    ).

algorithm([], sha1).
algorithm([algorithm(Name)], Name) :- memberchk(Name, [sha1, sha224, sha256, sha384, sha512]).

md5_hash(Text, Hash, Options) :-
    (   is_plain_text(Text),
        ( Options == [] ; Options == [encoding(utf8)] )
    ->  '$digest'(md5, Text, Bytes),
        hash_atom(Bytes, Hash)
    ;   '$external'(md5_hash(Text, Hash, Options))
    ).

is_plain_text(Text) :-
    (   is_list(Text)
    ->  Text \== [],
        forall(member(Code, Text), ( integer(Code), between(1, 0xd7ff, Code) ))
    ;   ( atom(Text) ; string(Text) )
    ).

hash_atom(Bytes, Atom) :-
    (   is_list(Bytes),
        forall(member(Byte, Bytes), ( integer(Byte), between(0, 255, Byte) ))
    ->  with_output_to(atom(Digits), forall(member(Byte, Bytes), write_byte(Byte))),
        Atom = Digits
    ;   '$external'(hash_atom(Bytes, Atom))
    ).

write_byte(Byte) :-
    High is Byte >> 4,
    Low is Byte /\ 15,
    format('~16r~16r', [High, Low]).
