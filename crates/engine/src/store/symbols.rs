//! The atoms of one machine, numbered so that they fit in a cell.

use concolog_term::Atom;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

macro_rules! well_known {
    ($($number:literal $constant:ident $text:literal,)*) => {
        impl Symbol {
            $(pub const $constant: Symbol = Symbol($number);)*
        }
        const WELL_KNOWN: &[&str] = &[$($text,)*];
    };
}

well_known! {
    0 NIL "[]",
    1 CONS "[|]",
    2 TRUE "true",
    3 COMMA ",",
    4 SEMICOLON ";",
    5 IF_THEN "->",
    6 SOFT_IF_THEN "*->",
    7 NOT "\\+",
    8 COLON ":",
    9 NECK ":-",
    10 SLASH "/",
    11 CALL "call",
    12 USER "user",
    13 SYSTEM "system",
    14 BAR "|",
    15 MINUS "-",
    16 ATT "att",
    17 WAKE "$wake",
    18 HOLDER "$attributes",
    19 CLPFD "clpfd",
}

/// What an entry costs besides its text.
const ENTRY_BYTES: usize = 64;

pub(crate) struct Symbols {
    names: Vec<Atom>,
    numbers: FxHashMap<Atom, Symbol>,
    bytes: usize,
    dict: Option<Symbol>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        // `[]` has a name to print, but no atom's text leads to it.
        let mut symbols = Symbols {
            names: vec![Atom::new(WELL_KNOWN[0])],
            numbers: FxHashMap::default(),
            bytes: 0,
            dict: None,
        };
        for name in &WELL_KNOWN[1..] {
            symbols.intern(name);
        }
        // Nor does any lead to the name that marks an attributed variable.
        symbols.numbers.remove(WELL_KNOWN[Symbol::HOLDER.0 as usize]);
        symbols
    }
}

impl Symbols {
    pub fn intern(&mut self, name: &str) -> Symbol {
        if let Some(&symbol) = self.numbers.get(name) {
            return symbol;
        }
        let (symbol, name) = (Symbol(self.names.len() as u32), Atom::new(name));
        self.bytes += name.len() + ENTRY_BYTES;
        if name == Atom::DICT {
            self.dict = Some(symbol);
        }
        self.names.push(name.clone());
        self.numbers.insert(name, symbol);
        symbol
    }

    /// Outside the machine no term tells `[](a)` from `'[]'(a)`. Programs use the first.
    pub fn intern_as_name(&mut self, name: &str) -> Symbol {
        if name == "[]" { Symbol::NIL } else { self.intern(name) }
    }

    #[inline]
    pub fn name(&self, symbol: Symbol) -> &Atom {
        &self.names[symbol.0 as usize]
    }

    /// The name of dicts. A program that has none is spared the tests for them.
    #[inline]
    pub fn dict(&self) -> Option<Symbol> {
        self.dict
    }

    pub fn count(&self) -> usize {
        self.names.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Forgets all but the first `count` symbols.
    pub fn truncate(&mut self, count: usize) {
        self.dict = self.dict.filter(|dict| (dict.0 as usize) < count);
        for name in self.names.drain(count..) {
            self.bytes -= name.len() + ENTRY_BYTES;
            self.numbers.remove(&name);
        }
    }
}
