% Predicates without side effects that SWI-Prolog's packages define in C.

case((sha_hash(abc, Bytes, []), hash_atom(Bytes, Hash)), all(Hash, [a9993e364706816aba3e25717850c26c9cd0d89d])).
case(sha_hash(`a`, [First|_], [encoding(utf8), algorithm(sha1)]), all(First, [134])).
case(sha_hash('\u00E9', [First|_], [algorithm(sha256)]), all(First, [74])).
case((sha_hash("", Bytes, [algorithm(sha512)]), length(Bytes, Length)), all(Length, [64])).
case(md5_hash("\u00E9", Hash, []), all(Hash, ['66ddcd97cfdeabb2f6fb8a999b4bc76f'])).
case(hash_atom([1, 255], Hash), all(Hash, ['01ff'])).
case(xml_quote_cdata('a<"&>', Quoted, utf8), all(Quoted, ['a&lt;"&amp;&gt;'])).
case(xml_quote_attribute("\"\u0100", Quoted, iso_latin_1), all(Quoted, ['&quot;&#256;'])).
case(xml_quote_cdata('\u00E9', Quoted), all(Quoted, ['&#233;'])).
case((member(Text, ["a", 12]), xml_quote_attribute(Text, Quoted)), all(Quoted, ["a", 12])).
