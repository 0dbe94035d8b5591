//! Each operation as JavaScript. An operand appears once, and operands keep their order.

use super::pending::Effect;
use super::scope::Scope;
use super::tree::{Expr, Node, Stmt, compare, conditional, infix, int, prefix, word};
use crate::ir::{self, Binary, Check, Function, Op, ShapeData, Site, Type, Unary};

pub fn effect(op: Op) -> Effect {
    use Op::*;
    match op {
        Unary(_) | Binary(_) | Select | New(_) | Tag | Is(_) | ArrayOf | Length | Closure(_) => Effect::None,
        Get { .. } | Load | GetGlobal(_) => Effect::Reads,
        Check(_) | Set { .. } | NewArray | Store | SetGlobal(_) => Effect::Acts,
        Call(_) | CallClosure | CallImport(_) => Effect::Acts,
    }
}

/// Whether the JavaScript may skip an operand, so that none of them may act.
pub fn is_lazy(op: Op) -> bool {
    matches!(op, Op::Select | Op::Check(Check::Quotient))
}

/// A statement, or for an operation that is an expression, `Stmt::Do` of it.
pub fn translate(scope: &mut Scope, function: &Function, op: Op, stmt: &ir::Stmt, args: Vec<Expr>) -> Stmt {
    let site = stmt.site;
    let subject = || function.type_of(stmt.args[0]).shape();
    let result = || function.values[stmt.results[0]].shape();
    let mut args = args.into_iter();
    let mut next = || args.next().expect("the IR is verified");
    let expr = match op {
        Op::Unary(unary) => unary_operation(scope, unary, next()),
        Op::Binary(binary) => binary_operation(binary, next(), next()),
        Op::Select => conditional(next().truth(), next(), next()),
        Op::Check(check) => return guard(scope, check, next, site),

        Op::New(variant) => scope.layouts[result()].object(variant, args.collect()),
        Op::Get { field, .. } => next().member(scope.layouts[subject()].property(field)),
        Op::Set { field, .. } => {
            return Stmt::Assign(next().member(scope.layouts[subject()].property(field)).at(site), next());
        }
        Op::Tag => scope.layouts[subject()].tag(next()),
        Op::Is(variant) => scope.layouts[subject()].is(variant, next()).flag(),

        Op::NewArray => match typed_array(&scope.module.shapes[result()]) {
            Some(kind) => scope.failing("newNumbers", vec![word(kind), next(), next()], site),
            None => scope.failing("newArray", vec![next(), next()], site),
        },
        Op::ArrayOf => {
            let elements = Node::Array(args.collect()).into();
            match typed_array(&scope.module.shapes[result()]) {
                Some(kind) => word(format!("new {kind}")).call([elements]),
                None => elements,
            }
        }
        Op::Length => next().member("length"),
        Op::Load => next().index(next()),
        Op::Store => return Stmt::Assign(next().index(next()).at(site), next()),

        Op::GetGlobal(global) => scope.global(global),
        Op::SetGlobal(global) => return Stmt::Assign(scope.global(global).at(site), next()),

        Op::Closure(func) => scope.closure(func, args.collect()),
        Op::Call(func) => word(&scope.functions[func]).call(args),
        Op::CallClosure => next().call(args),
        Op::CallImport(import) => {
            let call = scope.import(import).call(args);
            if scope.module.imports[import].signature.results == [Type::Int] { wrapped(call) } else { call }
        }
    };
    Stmt::Do(expr.at(site))
}

/// Outside an array, a read gives `undefined`. So the engine's own check is the only one.
pub fn checked_load(scope: &mut Scope, array: Expr, index: Expr, site: Option<Site>) -> Expr {
    infix(array.index(index), "??", scope.failing("outOfBounds", Vec::new(), site)).at(site)
}

fn guard(scope: &mut Scope, check: Check, mut next: impl FnMut() -> Expr, site: Option<Site>) -> Stmt {
    let fails = match check {
        Check::Index => compare(next().index(next()), "===", word("undefined")),
        Check::Divisor => compare(next(), "===", int(0)),
        Check::Quotient => {
            infix(compare(next(), "===", int(i32::MIN)), "&&", compare(next(), "===", int(-1)))
        }
        Check::Length => compare(next(), "<", int(0)),
    };
    Stmt::If(fails.at(site), vec![Stmt::Throw(scope.failure(check.message(), site))], Vec::new())
}

fn typed_array(array: &ShapeData) -> Option<&'static str> {
    match array {
        ShapeData::Array { bytes: true, .. } => Some("Uint8Array"),
        ShapeData::Array { element: Type::Int, .. } => Some("Int32Array"),
        ShapeData::Array { element: Type::Double, .. } => Some("Float64Array"),
        _ => None,
    }
}

fn unary_operation(scope: &mut Scope, unary: Unary, operand: Expr) -> Expr {
    match unary {
        Unary::FNeg => prefix("-", operand),
        Unary::FAbs => word("Math.abs").call([operand]),
        Unary::FSqrt => word("Math.sqrt").call([operand]),
        Unary::FFloor => word("Math.floor").call([operand]),
        Unary::IntToDouble => operand,
        Unary::DoubleToInt => scope.helper("toInt").call([operand]),
    }
}

fn binary_operation(binary: Binary, left: Expr, right: Expr) -> Expr {
    use Binary::*;
    let unsigned = |side: Expr| match side.node {
        Node::Int(0..) => side,
        _ => infix(side, ">>>", int(0)),
    };
    match (binary, &left.node, &right.node) {
        (Add, _, &Node::Int(number @ -0x7FFF_FFFF..0)) => binary_operation(Sub, left, int(-number)),
        (Add, ..) => wrapped(infix(unwrapped(left), "+", right)),
        (Sub, ..) => wrapped(infix(unwrapped(left), "-", right)),
        (Mul, ..) => word("Math.imul").call([left, right]),
        (Div, ..) => wrapped(infix(left, "/", right)),
        (Rem, ..) => wrapped(infix(left, "%", right)),
        (And, ..) => infix(left, "&", right),
        (Or, ..) => infix(left, "|", right),
        (Shl, ..) => infix(left, "<<", right),
        (Shr, ..) => infix(left, ">>", right),
        (Eq, _, Node::Int(0)) => left.truth().negated().flag(),
        (Ne, _, Node::Int(0)) => left.truth().flag(),
        (Eq | FEq, ..) => compare(left, "===", right).flag(),
        (Ne | FNe, ..) => compare(left, "!==", right).flag(),
        (Lt, Node::Int(_), _) => compare(right, ">", left).flag(),
        (Le, Node::Int(_), _) => compare(right, ">=", left).flag(),
        (Lt, ..) => compare(left, "<", right).flag(),
        (Le, ..) => compare(left, "<=", right).flag(),
        (LtU, ..) => compare(unsigned(left), "<", unsigned(right)).flag(),
        (LeU, ..) => compare(unsigned(left), "<=", unsigned(right)).flag(),
        (FAdd, ..) => infix(left, "+", right),
        (FSub, ..) => infix(left, "-", right),
        (FMul, ..) => infix(left, "*", right),
        (FDiv, ..) => infix(left, "/", right),
        (FLt, ..) => infix(left, "<", right).flag(),
        (FLe, ..) => infix(left, "<=", right).flag(),
    }
}

fn wrapped(number: Expr) -> Expr {
    infix(number, "|", int(0))
}

/// A short sum of integers is exact as a double, so it needs to wrap only once, at its end.
fn unwrapped(number: Expr) -> Expr {
    match number.node {
        Node::Infix("|", sides)
            if matches!((&sides[0].node, &sides[1].node), (Node::Infix("+" | "-", _), Node::Int(0))) =>
        {
            let [sum, _] = *sides;
            sum.at(number.site)
        }
        node => Expr { node, site: number.site },
    }
}
