//! Rewrites short runs of instructions into shorter ones.

use wasm_encoder::Instruction::{self, *};

use crate::wasm::code::{Instr, Label, Step};

pub fn run(steps: Vec<Step>) -> Vec<Step> {
    let mut out = Vec::with_capacity(steps.len());
    steps.into_iter().for_each(|step| push(&mut out, step));
    out.pop_if(|last| matches!(last.instr, Instr::Leave(Return)));
    out
}

/// Appends a step, or rewrites it together with the last one or two.
fn push(out: &mut Vec<Step>, step: Step) {
    use Instr::{Get, Op, Set, Tee};
    let back = |distance| out.len().checked_sub(distance).map(|index| &out[index].instr);
    let is_test =
        matches!(step.instr, Instr::If(_) | Instr::BrIf(_) | Op(Select | TypedSelect(_) | I32Eqz, _));
    let (dropped, replacement) = match (back(2), back(1), &step.instr) {
        (_, Some(&Set(a)), &Get(b)) if a == b => (1, vec![Tee(a)]),
        (_, Some(&Get(a)), &Set(b)) if a == b => (1, vec![]),
        (_, Some(&Get(a)), &Tee(b)) if a == b => (1, vec![Get(a)]),
        (_, Some(&Tee(a)), &Set(b)) if a == b => (1, vec![Set(a)]),
        (_, Some(&Tee(a)), Op(Drop, _)) => (1, vec![Set(a)]),
        (_, Some(last), Op(Drop, _)) if last.is_constant() || matches!(last, Get(_)) => (1, vec![]),

        (Some(Op(I32Const(0), _)), Some(Op(I32Ne, _)), test) if is_test => (2, vec![test.clone()]),
        (Some(Op(I32Eqz, _)), Some(Op(I32Eqz, _)), test) if is_test => (2, vec![test.clone()]),
        (_, Some(Op(I32Const(0), _)), Op(I32Eq, _)) => (1, vec![Instr::pure(I32Eqz)]),
        (_, Some(Op(last, _)), Op(I32Eqz, _)) if let Some(opposite) = opposite(last) => {
            (1, vec![Instr::pure(opposite)])
        }
        // 64 takes two bytes, and -64 takes one.
        (_, Some(Op(I32Const(64), _)), Op(I32Add, _)) => {
            (1, vec![Instr::pure(I32Const(-64)), Instr::pure(I32Sub)])
        }

        (_, Some(Instr::If(None)), Instr::Else) => (1, vec![Instr::pure(I32Eqz), Instr::If(None)]),
        (_, Some(Instr::Else), Instr::End) => (1, vec![Instr::End]),
        (_, Some(Instr::If(None)), Instr::End) => (1, vec![Instr::pure(Drop)]),
        (Some(Instr::If(None)), Some(&Instr::Br(label)), Instr::End) => (2, vec![Instr::BrIf(label)]),
        (Some(Instr::If(None)), Some(Instr::Leave(Return)), Instr::End) => {
            (2, vec![Instr::BrIf(Label::FUNCTION)])
        }
        (_, Some(last), Instr::Leave(Unreachable)) if last.diverges() => (0, vec![]),
        _ => return out.push(step),
    };
    let site = out.drain(out.len() - dropped..).find_map(|step| step.site).or(step.site);
    replacement.into_iter().for_each(|instr| push(out, Step { instr, site }));
}

/// The comparison that gives the other answer. Because of NaN, ordering on doubles has none.
fn opposite(comparison: &Instruction) -> Option<Instruction<'static>> {
    Some(match comparison {
        I32Eq => I32Ne,
        I32Ne => I32Eq,
        I32LtS => I32GeS,
        I32GeS => I32LtS,
        I32GtS => I32LeS,
        I32LeS => I32GtS,
        I32LtU => I32GeU,
        I32GeU => I32LtU,
        I32GtU => I32LeU,
        I32LeU => I32GtU,
        F64Eq => F64Ne,
        F64Ne => F64Eq,
        _ => return None,
    })
}
