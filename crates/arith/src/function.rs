//! The evaluable functions: their names, and where each is computed.

use std::cmp::Ordering;
use std::f64::consts;

use concolog_term::Number;
use dashu_ratio::RBig;

use crate::{ArithError, float, integer, mixed, power, small};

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
    ExactMin: "minr" / 2,
    ExactMax: "maxr" / 2,
    CompareExactly: "cmpr" / 2,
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
    BitNot: "\\" / 1,
    Gcd: "gcd" / 2,
    Lcm: "lcm" / 2,
    Msb: "msb" / 1,
    Lsb: "lsb" / 1,
    Popcount: "popcount" / 1,
    GetBit: "getbit" / 2,
    PowerMod: "powm" / 3,
    Rdiv: "rdiv" / 2,
    Rational: "rational" / 1,
    Rationalize: "rationalize" / 1,
    Numerator: "numerator" / 1,
    Denominator: "denominator" / 1,
    Truncate: "truncate" / 1,
    Round: "round" | "integer" / 1,
    Floor: "floor" / 1,
    Ceiling: "ceiling" | "ceil" / 1,
    IntegerPart: "float_integer_part" / 1,
    FractionalPart: "float_fractional_part" / 1,
    CopySign: "copysign" / 2,
    NextToward: "nexttoward" / 2,
    Eval: "eval" / 1,
    Exp: "exp" / 1,
    Log: "log" / 1,
    Log10: "log10" / 1,
    Sin: "sin" / 1,
    Cos: "cos" / 1,
    Tan: "tan" / 1,
    Asin: "asin" / 1,
    Acos: "acos" / 1,
    Atan: "atan" / 1,
    Atan2: "atan2" | "atan" / 2,
    Sinh: "sinh" / 1,
    Cosh: "cosh" / 1,
    Tanh: "tanh" / 1,
    Asinh: "asinh" / 1,
    Acosh: "acosh" / 1,
    Atanh: "atanh" / 1,
    Erf: "erf" / 1,
    Erfc: "erfc" / 1,
    Lgamma: "lgamma" / 1,
    Pi: "pi" / 0,
    E: "e" / 0,
    Epsilon: "epsilon" / 0,
    Inf: "inf" / 0,
    Nan: "nan" / 0,
}

impl Function {
    /// The first version of SWI-Prolog that has it, as the `version` flag gives that.
    pub fn first_version(self) -> u32 {
        match self {
            Function::ExactMin | Function::ExactMax | Function::CompareExactly => 90105,
            _ => 0,
        }
    }

    /// Applies the function to as many operands as its arity.
    #[inline]
    pub fn apply(self, operands: &[Number]) -> Result<Number, ArithError> {
        if let [Number::Int(left), Number::Int(right)] = operands
            && let Some(result) = self.apply_small(*left, *right)
        {
            return Ok(Number::Int(result));
        }
        self.apply_general(operands)
    }

    /// The fast path of a binary function. `None` says nothing: call [`Function::apply`] then.
    #[inline]
    pub fn apply_small(self, left: i64, right: i64) -> Option<i64> {
        small::apply(self, left, right)
    }

    fn apply_general(self, operands: &[Number]) -> Result<Number, ArithError> {
        let at = |position: usize| &operands[position];
        match self {
            Function::Add => mixed::add(at(0), at(1)),
            Function::Subtract => mixed::subtract(at(0), at(1)),
            Function::Multiply => mixed::multiply(at(0), at(1)),
            Function::Divide => mixed::divide(at(0), at(1)),
            Function::Min => mixed::min(at(0), at(1)),
            Function::Max => mixed::max(at(0), at(1)),
            Function::ExactMin => Ok(mixed::exact_extreme(at(0), at(1), Ordering::Less)),
            Function::ExactMax => Ok(mixed::exact_extreme(at(0), at(1), Ordering::Greater)),
            Function::CompareExactly => mixed::compare_exactly(at(0), at(1)),
            Function::Negate => Ok(mixed::negate(at(0))),
            Function::Identity | Function::Eval => Ok(at(0).clone()),
            Function::Abs => Ok(mixed::abs(at(0))),
            Function::Sign => Ok(mixed::sign(at(0))),
            Function::CopySign => Ok(mixed::copy_sign(at(0), at(1))),
            Function::Power | Function::Caret => power::power(at(0), at(1)),
            Function::PowerMod => power::modular(at(0), at(1), at(2)),

            Function::Quotient => integer::divide(at(0), at(1), |left, right| left / right),
            Function::Rem => integer::divide(at(0), at(1), |left, right| left % right),
            Function::FloorQuotient => integer::divide(at(0), at(1), integer::floor_quotient),
            Function::Mod => integer::divide(at(0), at(1), integer::modulo),
            Function::ShiftLeft => integer::shift(at(0), at(1), |count| count),
            Function::ShiftRight => integer::shift(at(0), at(1), |count| -count),
            Function::BitAnd => integer::binary(at(0), at(1), |left, right| left & right),
            Function::BitOr => integer::binary(at(0), at(1), |left, right| left | right),
            Function::BitXor => integer::binary(at(0), at(1), |left, right| left ^ right),
            Function::BitNot => integer::complement(at(0)),
            Function::Gcd => integer::common_divisor(at(0), at(1)),
            Function::Lcm => integer::lcm(at(0), at(1)),
            Function::Msb => integer::highest_bit(at(0)),
            Function::Lsb => integer::lowest_bit(at(0)),
            Function::Popcount => integer::count_bits(at(0)),
            Function::GetBit => integer::bit(at(0), at(1)),

            Function::Rdiv => mixed::divide_exactly(at(0), at(1)),
            Function::Rational => mixed::to_exact(at(0), |value| RBig::try_from(value).ok()),
            Function::Rationalize => mixed::to_exact(at(0), float::simplest_fraction),
            Function::Numerator => Ok(mixed::rational(at(0))?.into_parts().0.into()),
            Function::Denominator => mixed::denominator(at(0)),
            Function::Truncate => Ok(mixed::to_integer(at(0), RBig::trunc)),
            Function::Round => Ok(mixed::round(at(0))),
            Function::Floor => Ok(mixed::to_integer(at(0), RBig::floor)),
            Function::Ceiling => Ok(mixed::to_integer(at(0), RBig::ceil)),
            Function::IntegerPart => mixed::integer_part(at(0)),
            Function::FractionalPart => mixed::fractional_part(at(0)),

            Function::Float => float::unary(at(0), |value| value),
            Function::Sqrt => float::unary(at(0), f64::sqrt),
            Function::Exp => float::unary(at(0), f64::exp),
            Function::Log => float::unary(at(0), f64::ln),
            Function::Log10 => float::unary(at(0), f64::log10),
            Function::Sin => float::unary(at(0), f64::sin),
            Function::Cos => float::unary(at(0), f64::cos),
            Function::Tan => float::unary(at(0), f64::tan),
            Function::Asin => float::unary(at(0), f64::asin),
            Function::Acos => float::unary(at(0), f64::acos),
            Function::Atan => float::unary(at(0), f64::atan),
            Function::Sinh => float::unary(at(0), f64::sinh),
            Function::Cosh => float::unary(at(0), f64::cosh),
            Function::Tanh => float::unary(at(0), f64::tanh),
            Function::Asinh => float::unary(at(0), libm::asinh),
            Function::Acosh => float::unary(at(0), float::acosh),
            Function::Atanh => float::unary(at(0), libm::atanh),
            Function::Erf => float::unary(at(0), libm::erf),
            Function::Erfc => float::unary(at(0), |value| 1.0 - libm::erf(value)),
            Function::Lgamma => float::unary(at(0), float::lgamma),
            Function::Atan2 => float::binary(at(0), at(1), f64::atan2),
            Function::NextToward => float::binary(at(0), at(1), libm::nextafter),

            Function::Pi => Ok(consts::PI.into()),
            Function::E => Ok(consts::E.into()),
            Function::Epsilon => Ok(f64::EPSILON.into()),
            Function::Inf => Ok(f64::INFINITY.into()),
            Function::Nan => Ok(f64::NAN.into()),
        }
    }
}
