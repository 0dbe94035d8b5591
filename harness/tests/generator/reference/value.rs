//! The reference interpreter's values and scopes, and the operators on them.

use std::cell::RefCell;
use std::rc::Rc;

use super::Stop;
use crate::tree::{Node, Signature};

#[derive(Clone)]
pub enum Value<'a> {
    Unit,
    Bool(bool),
    Int(i32),
    Double(f64),
    Tuple(Rc<[Value<'a>]>),
    Variant(&'a str, Rc<[Value<'a>]>),
    Array(Rc<[RefCell<Value<'a>>]>),
    Struct(Rc<[(&'a str, RefCell<Value<'a>>)]>),
    Closure(Closure<'a>),
    Builtin(&'a str),
}

#[derive(Clone)]
pub struct Closure<'a> {
    pub signature: &'a Signature,
    pub body: &'a Node,
    pub scope: Scope<'a>,
}

/// A list of variables, innermost first.
#[derive(Clone, Default)]
pub struct Scope<'a>(Option<Rc<(&'a str, RefCell<Value<'a>>, Scope<'a>)>>);

impl<'a> Scope<'a> {
    pub fn define(&mut self, name: &'a str, value: Value<'a>) {
        *self = Self(Some(Rc::new((name, RefCell::new(value), self.clone()))));
    }

    pub fn find(&self, wanted: &str) -> Option<&RefCell<Value<'a>>> {
        let mut scope = self;
        loop {
            let (name, cell, outer) = scope.0.as_deref()?;
            if *name == wanted {
                return Some(cell);
            }
            scope = outer;
        }
    }
}

impl<'a> Value<'a> {
    pub fn truth(&self) -> Result<bool, Stop<'a>> {
        if let Self::Bool(truth) = self { Ok(*truth) } else { Err(Stop::Undecided) }
    }

    pub fn element(&self, index: &Self) -> Result<&RefCell<Self>, Stop<'a>> {
        let (Self::Array(elements), Self::Int(index)) = (self, index) else { return Err(Stop::Undecided) };
        usize::try_from(*index)
            .ok()
            .and_then(|at| elements.get(at))
            .ok_or(Stop::Failure("index out of bounds"))
    }

    pub fn field(&self, wanted: &str) -> Result<&RefCell<Self>, Stop<'a>> {
        let Self::Struct(fields) = self else { return Err(Stop::Undecided) };
        fields.iter().find(|(name, _)| *name == wanted).map(|(_, cell)| cell).ok_or(Stop::Undecided)
    }

    pub fn unary(self, operator: &str) -> Result<Self, Stop<'a>> {
        match (operator, self) {
            ("-", Self::Int(n)) => Ok(Self::Int(n.wrapping_neg())),
            ("-", Self::Double(x)) => Ok(Self::Double(-x)),
            (_, other) => Ok(Self::Bool(!other.truth()?)),
        }
    }

    pub fn binary(self, operator: &str, right: Self) -> Result<Self, Stop<'a>> {
        use Value::{Bool, Double, Int};
        Ok(match (self, operator, right) {
            (Int(a), "+", Int(b)) => Int(a.wrapping_add(b)),
            (Int(a), "-", Int(b)) => Int(a.wrapping_sub(b)),
            (Int(a), "*", Int(b)) => Int(a.wrapping_mul(b)),
            (Int(_), "/" | "%", Int(0)) => return Err(Stop::Failure("division by zero")),
            (Int(a), "/", Int(b)) => Int(a.checked_div(b).ok_or(Stop::Failure("integer overflow"))?),
            (Int(a), "%", Int(b)) => Int(a.wrapping_rem(b)),
            (Double(a), "+", Double(b)) => Double(a + b),
            (Double(a), "-", Double(b)) => Double(a - b),
            (Double(a), "*", Double(b)) => Double(a * b),
            (Double(a), "/", Double(b)) => Double(a / b),
            (Double(a), "%", Double(b)) => Double(a % b),
            (Int(a), _, Int(b)) => compare(a, operator, b)?,
            (Double(a), _, Double(b)) => compare(a, operator, b)?,
            (Bool(a), _, Bool(b)) => compare(a, operator, b)?,
            _ => return Err(Stop::Undecided),
        })
    }
}

fn compare<'a, T: PartialOrd>(a: T, operator: &str, b: T) -> Result<Value<'a>, Stop<'a>> {
    Ok(Value::Bool(match operator {
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => return Err(Stop::Undecided),
    }))
}
