//! The eight-byte cell: a tag in the low three bits, and a payload.

use concolog_term::VarId;

use super::Symbol;

/// An index into the heap.
pub(crate) type Address = usize;

const TAG_BITS: u32 = 3;
const TAG_MASK: u64 = 7;
const VAR: u64 = 0;
const STRUCT: u64 = 1;
const INT: u64 = 2;
const ATOM: u64 = 3;
const BLOB: u64 = 4;
const SHADOW: u64 = 5;
const FUNCTOR: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BlobId(pub u32);

/// A shadow has the same number as the shared variable that stands for it in the path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ShadowId(pub u32);

impl ShadowId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn var(self) -> VarId {
        VarId(self.0)
    }
}

/// A name and an arity. On the heap it is the cell before the arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Functor(u64);

impl Functor {
    pub const MAX_ARITY: usize = (1 << 29) - 1;
    pub const CONS: Functor = Functor::new(Symbol::CONS, 2);

    pub const fn new(name: Symbol, arity: usize) -> Functor {
        Functor((name.0 as u64) << 32 | (arity as u64) << TAG_BITS | FUNCTOR)
    }

    #[inline(always)]
    pub fn name(self) -> Symbol {
        Symbol((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn arity(self) -> usize {
        (self.0 as u32 >> TAG_BITS) as usize
    }

    #[inline(always)]
    pub fn cell(self) -> Cell {
        Cell(self.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// A pointer to a cell. A cell that points to itself is an unbound variable.
    Var(Address),
    /// A pointer to a functor, which the arguments follow.
    Struct(Address),
    Int(i64),
    Atom(Symbol),
    /// A float, a string, a rational or a large integer.
    Blob(BlobId),
    Shadow(ShadowId),
}

impl Cell {
    pub const NIL: Cell = Cell::atom(Symbol::NIL);

    #[inline(always)]
    pub const fn var(address: Address) -> Cell {
        Cell((address as u64) << TAG_BITS | VAR)
    }

    #[inline(always)]
    pub fn structure(address: Address) -> Cell {
        Cell((address as u64) << TAG_BITS | STRUCT)
    }

    /// Whether an integer is small enough for [`Cell::int`].
    #[inline(always)]
    pub fn fits(value: i64) -> bool {
        (value << TAG_BITS) >> TAG_BITS == value
    }

    #[inline(always)]
    pub const fn int(value: i64) -> Cell {
        Cell((value << TAG_BITS) as u64 | INT)
    }

    pub const fn atom(name: Symbol) -> Cell {
        Cell((name.0 as u64) << TAG_BITS | ATOM)
    }

    pub fn blob(id: BlobId) -> Cell {
        Cell(u64::from(id.0) << TAG_BITS | BLOB)
    }

    pub fn shadow(id: ShadowId) -> Cell {
        Cell(u64::from(id.0) << TAG_BITS | SHADOW)
    }

    /// Two numbers below 2^30 in a cell that the collector takes for an integer.
    #[inline(always)]
    pub fn pair(high: u32, low: u32) -> Cell {
        Cell(u64::from(high) << 33 | u64::from(low) << TAG_BITS | INT)
    }

    #[inline(always)]
    pub fn to_pair(self) -> (u32, u32) {
        ((self.0 >> 33) as u32, (self.0 >> TAG_BITS) as u32 & ((1 << 30) - 1))
    }

    #[inline(always)]
    fn payload_if(self, tag: u64) -> Option<usize> {
        (self.0 & TAG_MASK == tag).then_some((self.0 >> TAG_BITS) as usize)
    }

    #[inline(always)]
    pub fn as_var(self) -> Option<Address> {
        self.payload_if(VAR)
    }

    #[inline(always)]
    pub fn as_struct(self) -> Option<Address> {
        self.payload_if(STRUCT)
    }

    #[inline(always)]
    pub fn as_int(self) -> Option<i64> {
        (self.0 & TAG_MASK == INT).then_some(self.0 as i64 >> TAG_BITS)
    }

    /// The symbol of an atom, or of `[]`.
    #[inline(always)]
    pub fn as_atom(self) -> Option<Symbol> {
        self.payload_if(ATOM).map(|id| Symbol(id as u32))
    }

    #[inline(always)]
    pub fn as_blob(self) -> Option<BlobId> {
        self.payload_if(BLOB).map(|id| BlobId(id as u32))
    }

    #[inline(always)]
    pub fn as_shadow(self) -> Option<ShadowId> {
        self.payload_if(SHADOW).map(|id| ShadowId(id as u32))
    }

    #[inline(always)]
    pub fn is_functor(self) -> bool {
        self.0 & TAG_MASK == FUNCTOR
    }

    #[inline(always)]
    pub(super) fn to_functor(self) -> Functor {
        debug_assert!(self.is_functor());
        Functor(self.0)
    }

    /// Points to where `relocate` says that its target has moved. Other cells stay as they are.
    #[inline(always)]
    pub(super) fn moved(self, relocate: impl FnOnce(Address) -> Address) -> Cell {
        match self.0 & TAG_MASK {
            tag @ (VAR | STRUCT) => {
                Cell((relocate((self.0 >> TAG_BITS) as Address) as u64) << TAG_BITS | tag)
            }
            _ => self,
        }
    }

    #[inline(always)]
    pub fn view(self) -> View {
        debug_assert!(!self.is_functor());
        let payload = self.0 >> TAG_BITS;
        match self.0 & TAG_MASK {
            VAR => View::Var(payload as Address),
            STRUCT => View::Struct(payload as Address),
            INT => View::Int(self.0 as i64 >> TAG_BITS),
            ATOM => View::Atom(Symbol(payload as u32)),
            BLOB => View::Blob(BlobId(payload as u32)),
            _ => View::Shadow(ShadowId(payload as u32)),
        }
    }
}
