//! Expressions that compute a value and go straight on.

use super::builder::{Builder, Flow, Outcome};
use crate::ir::{self, Binary, Check, Op, Operand, Operands, Unary};
use crate::types::typed::{Arithmetic, Comparison, ExprId, ExprKind, Type};

const LONG_LITERAL: usize = 256;

impl Builder<'_, '_> {
    pub fn value(&mut self, id: ExprId) -> Flow<Outcome> {
        self.inside(id, |this| this.value_here(id))
    }

    /// Runs `build` with new code belonging to an expression.
    pub fn inside<T>(&mut self, id: ExprId, build: impl FnOnce(&mut Self) -> T) -> T {
        let span = self.program.exprs[id].span;
        let is_library = self.shared.files.is_library(span.file);
        if !self.frame.instance.types.is_empty() {
            self.shared.limits.count_generic_expression(span);
        }
        self.shared.expanded_expressions += usize::from(!self.callers.is_empty() && !is_library);
        self.depth += 1;
        let built = self.at(span, build);
        self.depth -= 1;
        built
    }

    /// The value of an expression where Unit cannot be, or where it is stored as 0.
    pub fn operand(&mut self, id: ExprId) -> Flow<Operand> {
        Ok(self.value(id)?.unwrap_or(Operand::Int(0)))
    }

    /// Evaluates in order, and leaves out what is Unit.
    pub fn values(&mut self, exprs: &[ExprId]) -> Flow<Operands> {
        exprs.iter().filter_map(|&expr| self.value(expr).transpose()).collect()
    }

    /// A long literal that has to be computed is filled as it goes, so that few values are live at once.
    fn array(&mut self, ty: Type, elements: &[ExprId]) -> Flow<Outcome> {
        let mut values = Operands::new();
        let mut rest = elements.iter();
        for &element in rest.by_ref() {
            values.push(self.operand(element)?);
            if elements.len() > LONG_LITERAL && matches!(values.last(), Some(Operand::Value(_))) {
                break;
            }
        }
        let ty = self.represent(ty);
        let (Some(ty), 1..) = (ty, rest.len()) else { return Ok(self.perform(Op::ArrayOf, values, ty)) };
        let array = self.compute(Op::NewArray, [Operand::Int(elements.len() as i32), values[0]], ty);
        for (index, &element) in elements.iter().enumerate().skip(1) {
            let value = values.get(index).map_or_else(|| self.operand(element), |&known| Ok(known))?;
            self.effect(Op::Store, [array, Operand::Int(index as i32), value]);
        }
        Ok(Some(array))
    }

    fn value_here(&mut self, id: ExprId) -> Flow<Outcome> {
        use ExprKind::*;
        let expr = &self.program.exprs[id];
        Ok(match &expr.kind {
            Unit => None,
            Bool(truth) => Some(Operand::Int(i32::from(*truth))),
            Int(number) => Some(Operand::Int(*number)),
            Double(number) => Some(Operand::double(*number)),
            Local(local) => self.closure(id).or_else(|| self.read(*local)),
            Function(..) | Builtin(_) | Extern(_) => self.closure(id),
            Global(global) => self.represent(expr.ty).map(|ty| {
                let global = self.shared.global(*global, ty);
                self.compute(Op::GetGlobal(global), [], ty)
            }),
            Negate(operand) => Some(self.negate(*operand)?),
            Not(operand) => {
                let operand = self.operand(*operand)?;
                Some(self.not(operand))
            }
            Arithmetic(first, terms) => {
                let mut left = self.operand(*first)?;
                for term in terms {
                    let right = self.operand(term.operand)?;
                    left = self.at(term.span, |this| this.arithmetic(term.operator, left, right));
                }
                Some(left)
            }
            Compare(comparison, left, right) => Some(self.compare(*comparison, *left, *right)?),
            Intrinsic(intrinsic, arguments) => self.intrinsic(*intrinsic, arguments)?,
            Call(callee, arguments) if let Some(message) = self.failure(*callee, arguments) => {
                return Err(self.fail(message));
            }
            Call(callee, _) if self.inline_function(*callee).is_some() => self.joined(id)?,
            Call(callee, arguments) => self.call(*callee, arguments, expr.ty)?,
            Tuple(parts) => self.data(expr.ty, 0, parts)?,
            Variant(variant, fields) => self.data(expr.ty, *variant, fields)?,
            Struct(fields) => self.record(expr.ty, fields)?,
            Field { record, field } => {
                let record = self.operand(*record)?;
                self.get(record, 0, *field)
            }
            Array(elements) => self.array(expr.ty, elements)?,
            MakeArray { length, element } => {
                let args = [self.operand(*length)?, self.operand(*element)?];
                self.effect(Op::Check(Check::Length), [args[0]]);
                self.represent(expr.ty).map(|ty| self.compute(Op::NewArray, args, ty))
            }
            Index { array, index } => {
                let (array, index) = (self.operand(*array)?, self.operand(*index)?);
                self.check_index(array, index);
                self.represent(expr.ty).map(|ty| self.compute(Op::Load, [array, index], ty))
            }
            Text(text) => {
                let ty = self.represent(expr.ty);
                self.perform(Op::ArrayOf, text.chars().map(|code| Operand::Int(code as i32)).collect(), ty)
            }
            SetLocal(local, value) => {
                let value = self.value(*value)?;
                self.assign(*local, value);
                None
            }
            SetGlobal(global, value) => {
                let value = self.value(*value)?;
                self.set_global(*global, value);
                None
            }
            SetIndex { array, index, value } => self.set_index(*array, *index, *value).map(|()| None)?,
            SetField { record, field, value } => self.set_field(*record, *field, *value).map(|()| None)?,
            Block(statements, last) => self.block(statements, *last)?,
            And(_) | Or(_) | If { .. } | Match(..) => self.joined(id)?,
            While { condition, body } => self.repeat(id, *condition, *body).map(|()| None)?,
            Return(value) => return Err(self.leave_function(*value)?),
            Fail(message) => return Err(self.fail(message)),
            Error => unreachable!("a program with errors is not lowered"),
        })
    }

    /// The value of an expression that has several ways out.
    fn joined(&mut self, id: ExprId) -> Flow<Outcome> {
        let ty = self.represent(self.program.exprs[id].ty);
        self.join(id, ty, |this, destination| this.deliver(id, destination))
    }

    fn is_double(&self, operand: Operand) -> bool {
        self.function.type_of(operand) == ir::Type::Double
    }

    fn negate(&mut self, operand: ExprId) -> Flow<Operand> {
        let operand = self.operand(operand)?;
        Ok(if self.is_double(operand) {
            self.compute(Op::Unary(Unary::FNeg), [operand], ir::Type::Double)
        } else {
            self.binary(Binary::Sub, Operand::Int(0), operand)
        })
    }

    fn arithmetic(&mut self, operator: Arithmetic, left: Operand, right: Operand) -> Operand {
        let op = match (operator, self.is_double(left)) {
            (Arithmetic::Add, false) => Binary::Add,
            (Arithmetic::Add, true) => Binary::FAdd,
            (Arithmetic::Subtract, false) => Binary::Sub,
            (Arithmetic::Subtract, true) => Binary::FSub,
            (Arithmetic::Multiply, false) => Binary::Mul,
            (Arithmetic::Multiply, true) => Binary::FMul,
            (Arithmetic::Divide, false) => Binary::Div,
            (Arithmetic::Divide, true) => Binary::FDiv,
            (Arithmetic::Remainder, false) => Binary::Rem,
            (Arithmetic::Remainder, true) => return self.double_remainder(left, right),
        };
        if matches!(op, Binary::Div | Binary::Rem) {
            self.effect(Op::Check(Check::Divisor), [right]);
        }
        if op == Binary::Div {
            self.effect(Op::Check(Check::Quotient), [left, right]);
        }
        self.binary(op, left, right)
    }

    fn compare(&mut self, comparison: Comparison, left: ExprId, right: ExprId) -> Flow<Operand> {
        use Comparison::*;
        let (left, right) = (self.operand(left)?, self.operand(right)?);
        let (of_ints, of_doubles) = match comparison {
            Equal => (Binary::Eq, Binary::FEq),
            NotEqual => (Binary::Ne, Binary::FNe),
            Less | Greater => (Binary::Lt, Binary::FLt),
            LessOrEqual | GreaterOrEqual => (Binary::Le, Binary::FLe),
        };
        let op = if self.is_double(left) { of_doubles } else { of_ints };
        Ok(match comparison {
            Greater | GreaterOrEqual => self.binary(op, right, left),
            _ => self.binary(op, left, right),
        })
    }

    fn data(&mut self, ty: Type, variant: usize, fields: &[ExprId]) -> Flow<Outcome> {
        let fields = self.values(fields)?;
        Ok(self.represent(ty).map(|ty| self.construct(ty, variant, fields)))
    }

    /// Fields are evaluated as they are written, and stored as they are declared.
    fn record(&mut self, ty: Type, written: &[(usize, ExprId)]) -> Flow<Outcome> {
        let mut fields = vec![None; written.len()];
        for &(position, value) in written {
            fields[position] = self.value(value)?;
        }
        Ok(self.represent(ty).map(|ty| self.construct(ty, 0, fields.into_iter().flatten().collect())))
    }

    /// Reads a field, by its position in the source.
    pub fn get(&mut self, data: Operand, variant: usize, field: usize) -> Outcome {
        let (field, ty) = self.shared.shapes.field(self.function.type_of(data).shape(), variant, field)?;
        Some(self.compute(Op::Get { variant: variant as u32, field }, [data], ty))
    }

    fn set_field(&mut self, record: ExprId, field: usize, value: ExprId) -> Flow {
        let (record, value) = (self.operand(record)?, self.operand(value)?);
        if let Some((field, _)) = self.shared.shapes.field(self.function.type_of(record).shape(), 0, field) {
            self.effect(Op::Set { variant: 0, field }, [record, value]);
        }
        Ok(())
    }

    fn set_index(&mut self, array: ExprId, index: ExprId, value: ExprId) -> Flow {
        let (array, index, value) = (self.operand(array)?, self.operand(index)?, self.value(value)?);
        self.check_index(array, index);
        if let Some(value) = value {
            self.effect(Op::Store, [array, index, value]);
        }
        Ok(())
    }

    fn check_index(&mut self, array: Operand, index: Operand) {
        let length = self.compute(Op::Length, [array], ir::Type::Int);
        self.effect(Op::Check(Check::Index), [array, index, length]);
    }
}
