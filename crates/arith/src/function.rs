//! The names of the evaluable functions, and their errors.

use concolog_term::Number;

use crate::{exact, float};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ArithError {
    /// `type_error(Expected, Culprit)`.
    Type(&'static str, Number),
    /// `evaluation_error(Name)`.
    Evaluation(&'static str),
    /// The result would take more memory than the limit on integers allows.
    TooBig,
}

macro_rules! functions {
    ($($variant:ident: $name:literal $(| $alias:literal)* / $arity:literal,)*) => {
        /// A function of `is/2` whose result depends on its operands alone.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function {
            $($variant,)*
        }

        impl Function {
            pub const ALL: &[Function] = &[$(Function::$variant,)*];

            pub fn lookup(name: &str, arity: usize) -> Option<Function> {
                match (name, arity) {
                    $(($name $(| $alias)*, $arity) => Some(Function::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self {
                    $(Function::$variant => $name,)*
                }
            }

            pub fn arity(self) -> usize {
                match self {
                    $(Function::$variant => $arity,)*
                }
            }
        }
    };
}

functions! {
    Add: "+" / 2,
    Subtract: "-" / 2,
    Multiply: "*" / 2,
    Divide: "/" / 2,
    Quotient: "//" / 2,
    FloorQuotient: "div" / 2,
    Mod: "mod" / 2,
    Rem: "rem" / 2,
    Min: "min" / 2,
    Max: "max" / 2,
    Power: "**" / 2,
    Caret: "^" / 2,
    Negate: "-" / 1,
    Identity: "+" / 1,
    Abs: "abs" / 1,
    Sign: "sign" / 1,
    ShiftLeft: "<<" / 2,
    ShiftRight: ">>" / 2,
    BitAnd: "/\\" / 2,
    BitOr: "\\/" / 2,
    BitXor: "xor" / 2,
    Sqrt: "sqrt" / 1,
    Float: "float" / 1,
}

impl Function {
    /// Applies the function to as many operands as its arity.
    pub fn apply(self, operands: &[Number]) -> Result<Number, ArithError> {
        let is_float = |number: &Number| matches!(number, Number::Float(_));
        if matches!(self, Function::Sqrt | Function::Float) || operands.iter().any(is_float) {
            float::apply(self, operands)
        } else {
            exact::apply(self, operands)
        }
    }
}
