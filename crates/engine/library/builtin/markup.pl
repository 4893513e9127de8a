% The quoting that SWI-Prolog's library sgml does in C, and that writing HTML or XML needs.
:- module('$markup',
          [ xml_quote_cdata/2, xml_quote_cdata/3, xml_quote_attribute/2, xml_quote_attribute/3
          ]).

xml_quote_cdata(Text, Quoted) :- xml_quote_cdata(Text, Quoted, ascii).
xml_quote_cdata(Text, Quoted, Encoding) :- quote(xml_quote_cdata, Text, Quoted, Encoding).

xml_quote_attribute(Text, Quoted) :- xml_quote_attribute(Text, Quoted, ascii).
xml_quote_attribute(Text, Quoted, Encoding) :- quote(xml_quote_attribute, Text, Quoted, Encoding).

% Text that needs no quoting keeps its type.
quote(Kind, Text, Quoted, Encoding) :-
    (   ( atom(Text) ; string(Text) ; integer(Text) ; float(Text) ),
        atom(Encoding),
        greatest_code(Encoding, Greatest)
    ->  atom_codes(Text, Codes),
        phrase(quoted(Codes, Kind, Greatest), QuotedCodes),
        (   QuotedCodes == Codes
        ->  Quoted = Text
        ;   atom_codes(Atom, QuotedCodes),
            Quoted = Atom
        )
    ;   Goal =.. [Kind, Text, Quoted, Encoding],
        '$external'(Goal)
    ).

greatest_code(ascii, 0x7f).
greatest_code(iso_latin_1, 0xff).
greatest_code(utf8, 0x10ffff).
greatest_code(unicode, 0xffff).

quoted([], _, _) --> [].
quoted([Code|Codes], Kind, Greatest) -->
    quoted_code(Code, Kind, Greatest),
    quoted(Codes, Kind, Greatest).

quoted_code(0'<, _, _) --> !, `&lt;`.
quoted_code(0'>, _, _) --> !, `&gt;`.
quoted_code(0'&, _, _) --> !, `&amp;`.
quoted_code(0'", xml_quote_attribute, _) --> !, `&quot;`.
quoted_code(Code, _, Greatest) --> { Code > Greatest, !, number_codes(Code, Digits) }, `&#`, Digits, `;`.
quoted_code(Code, _, _) --> [Code].
