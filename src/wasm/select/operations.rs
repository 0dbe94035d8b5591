//! Straight-line operations: checks, calls, and the way to the heap's own instructions.

use wasm_encoder::{Instruction, ValType};

use super::{Selector, numbers};
use crate::ir::{self, Binary, Check, Func, Op, Operand, Shape, Stmt};
use crate::options::Level;
use crate::wasm::census::Closure;
use crate::wasm::code::*;
use crate::wasm::heap::{Element, Field};
use crate::wasm::unit::Global;

/// How many statements ahead to look for the instruction that a check guards, or for allocations.
const LOOKAHEAD: usize = 32;

impl Selector<'_, '_> {
    /// Selects the first of the statements.
    pub(super) fn operation(&mut self, operation: Op, stmts: &[Stmt]) {
        let stmt = &stmts[0];
        let (heap, function) = (self.b.unit.heap, self.function);
        if matches!(operation, Op::New(_) | Op::ArrayOf | Op::Closure(_)) && self.b.reserved.is_empty() {
            let is_quiet = |stmt: &&Stmt| {
                !matches!(stmt.op(), None | Some(Op::Call(_) | Op::CallClosure | Op::CallImport(_)))
            };
            heap.reserve(
                &mut self.b,
                function,
                &stmts[..stmts.iter().take(LOOKAHEAD).take_while(is_quiet).count()],
            );
        }
        let checked = matches!(operation, Op::Load | Op::Store | Op::Binary(Binary::Div | Binary::Rem))
            && self.fused_check.take().map(|site| self.b.site = site).is_some();
        let made = || function.values[stmt.results[0]].shape();
        let subject = || function.type_of(stmt.args[0]).shape();

        let node = match operation {
            Op::Check(check) => return self.check(check, stmts),
            Op::Call(func) => self.call(func, &stmt.args),
            Op::CallClosure => self.call_closure(&stmt.args),
            Op::CallImport(import) => {
                let effects =
                    if self.b.unit.module.imports[import].pure { Effects::NONE } else { Effects::ALL };
                op(Instruction::Call(import.as_u32()), effects, self.operands(&stmt.args))
            }
            Op::Unary(unary) => {
                let [operand] = self.fixed(stmt);
                numbers::unary(&mut self.b, unary, operand)
            }
            Op::Binary(binary) => {
                let [left, right] = self.fixed(stmt);
                numbers::binary(binary, left, right)
            }
            Op::Select => {
                let [condition, yes, no] = self.fixed(stmt);
                match self.b.unit.value_type(function.values[stmt.results[0]]) {
                    ty @ ValType::Ref(_) => pure(Instruction::TypedSelect(ty), [yes, no, condition]),
                    _ => pure(Instruction::Select, [yes, no, condition]),
                }
            }
            Op::GetGlobal(global) => get_global(self.global(global)),
            Op::SetGlobal(global) => set_global(self.global(global), self.operand(stmt.args[0])),
            Op::New(variant) => {
                let fields = self.operands(&stmt.args);
                heap.construct(&mut self.b, made(), variant, fields)
            }
            Op::Get { variant, field } => {
                let [data] = self.fixed(stmt);
                heap.get(&mut self.b, data, Field { shape: subject(), variant, index: field })
            }
            Op::Set { variant, field } => {
                let [data, value] = self.fixed(stmt);
                heap.set(&mut self.b, data, Field { shape: subject(), variant, index: field }, value)
            }
            Op::Tag => {
                let [data] = self.fixed(stmt);
                heap.tag(&mut self.b, subject(), data)
            }
            Op::Is(variant) => {
                let [data] = self.fixed(stmt);
                heap.is(&mut self.b, subject(), data, variant)
            }
            Op::NewArray => {
                let [length, element] = self.fixed(stmt);
                heap.new_array(&mut self.b, made(), length, element)
            }
            Op::ArrayOf => {
                let elements = self.operands(&stmt.args);
                heap.array_of(&mut self.b, made(), elements)
            }
            Op::Length => {
                let [array] = self.fixed(stmt);
                heap.length(&mut self.b, array)
            }
            Op::Load => {
                let [array, index] = self.fixed(stmt);
                heap.load(&mut self.b, Element { shape: subject(), array, index, checked })
            }
            Op::Store => {
                let [array, index, value] = self.fixed(stmt);
                heap.store(&mut self.b, Element { shape: subject(), array, index, checked }, value)
            }
            Op::Closure(func) => {
                let captures = self.operands(&stmt.args);
                heap.closure(&mut self.b, Closure { shape: made(), func, captures: captures.len() }, captures)
            }
        };
        let results = self.define(&stmt.results);
        self.note_sum(operation, &results, &node);
        self.b.receive(&results, node);
    }

    pub(super) fn call(&mut self, func: Func, args: &[Operand]) -> Node {
        let args = self.arguments(args);
        op(Instruction::Call(self.b.unit.function_index(func)), Effects::ALL, args)
    }

    pub(super) fn call_closure(&mut self, args: &[Operand]) -> Node {
        let shape = self.shape_of(args[0]);
        let args = self.arguments(args);
        self.b.unit.heap.call_closure(&mut self.b, shape, args)
    }

    fn arguments(&mut self, args: &[Operand]) -> Vec<Node> {
        let types: Vec<_> =
            args.iter().map(|&arg| self.b.unit.value_type(self.function.type_of(arg))).collect();
        let args = self.operands(args);
        self.b.pass(args, &types)
    }

    fn fixed<const N: usize>(&mut self, stmt: &Stmt) -> [Node; N] {
        std::array::from_fn(|index| self.operand(stmt.args[index]))
    }

    fn shape_of(&self, reference: Operand) -> Shape {
        self.function.type_of(reference).shape()
    }

    fn global(&mut self, global: ir::Global) -> u32 {
        let initial = self.b.unit.module.globals[global].initial;
        let ty = self.b.unit.value_type(initial.constant_type());
        self.b.unit.global(Global::Program(global), ty, |unit| unit.constant(initial))
    }

    fn note_sum(&mut self, operation: Op, results: &[Local], node: &Node) {
        if let (Op::Binary(binary @ (Binary::Add | Binary::Sub)), [left, right]) = (operation, &node.args[..])
            && let (Some(base), Some(number)) = (left.as_local(), right.as_int())
        {
            self.b.sums.insert(
                results[0],
                (base, if binary == Binary::Add { number } else { number.wrapping_neg() }),
            );
        }
    }

    fn check(&mut self, check: Check, stmts: &[Stmt]) {
        let stmt = &stmts[0];
        // The engine's own traps record nothing, so a build for debugging makes every check itself.
        let is_for_debugging = self.b.unit.options.source_map && self.b.unit.options.level == Level::O0;
        let can_fuse = !is_for_debugging && (check != Check::Index || self.b.unit.heap.checks_indices());
        if can_fuse && traps_next(check, &stmt.args, &stmts[1..]) {
            self.fused_check = Some(stmt.site);
            return;
        }
        let fails = match check {
            Check::Index if can_fuse && self.b.unit.compact => {
                let [array, index] = self.fixed(stmt);
                let element = Element { shape: self.shape_of(stmt.args[0]), array, index, checked: true };
                let load = self.b.unit.heap.load(&mut self.b, element);
                return self.b.emit(pure(Instruction::Drop, [load]));
            }
            Check::Index => {
                let [_, index, length] = self.fixed(stmt);
                numbers::binary(Binary::LeU, length, index)
            }
            Check::Divisor => self.operand(stmt.args[0]).equals(0),
            Check::Quotient => {
                let [dividend, divisor] = self.fixed(stmt);
                dividend.equals(i32::MIN).then(Instruction::I32And, divisor.equals(-1))
            }
            Check::Length => self.operand(stmt.args[0]).then(Instruction::I32LtS, int(0)),
        };
        self.b.fail_when(fails, check.message());
    }
}

/// Whether the next statement that can be noticed is one that traps exactly when the check fails.
fn traps_next(check: Check, args: &[Operand], following: &[Stmt]) -> bool {
    for stmt in following.iter().take(LOOKAHEAD) {
        match (check, stmt.op()) {
            (Check::Index, Some(Op::Load | Op::Store)) => return stmt.args[..2] == args[..2],
            (Check::Divisor, Some(Op::Binary(Binary::Div | Binary::Rem))) => return stmt.args[1] == args[0],
            (Check::Quotient, Some(Op::Binary(Binary::Div))) => return stmt.args[..] == *args,
            (_, Some(Op::Binary(Binary::Div | Binary::Rem))) => return false,
            // The two checks of one divisor never both fail, so their order does not matter.
            (Check::Divisor | Check::Quotient, Some(Op::Check(Check::Divisor | Check::Quotient)))
                if stmt.args.last() == args.last() => {}
            (_, Some(Op::Unary(_) | Op::Binary(_) | Op::Select | Op::GetGlobal(_))) => {}
            _ => return false,
        }
    }
    false
}
