//! Tail recursion modulo cons: a constructor that waits for a recursive call is allocated first, with a
//! hole, and a loop then fills each hole with the next cell (Bour, Clément and Scherer, "Tail Modulo Cons").
//!
//! ```text
//! return Cons(x, f(y))   =>   cell = Cons(x, null); fill(y, cell); return cell
//! ```
//!
//! `fill` is a copy of `f` that writes its result into the hole, so its own call is a tail call.

use super::last_call::{self, LastCall};
use super::tail_call_elimination::loop_on_self;
use crate::ir::*;
use crate::opt::analysis::effects::Effects;
use crate::opt::manager::Context;

/// The function is copied, so it must be no larger than this.
const LARGEST_FUNCTION: usize = 300;

pub fn run(module: &mut Module, context: &mut Context) {
    let effects = context.effects(module);
    for func in context.functions(module) {
        fill_holes(module, func, &effects);
    }
}

fn fill_holes(module: &mut Module, func: Func, effects: &Effects) {
    let filler = module.functions.next_key();
    let function = &mut module.functions[func];
    let constructor =
        |last: LastCall| if let Op::New(variant) = last.op { Some((last, variant)) } else { None };
    let Some((chosen, variant)) =
        last_call::find_all(func, function, effects).into_iter().find_map(constructor)
    else {
        return;
    };
    if function.body.size() > LARGEST_FUNCTION {
        return;
    }
    let [Type::Ref(shape)] = function.results[..] else { unreachable!("it returns what it constructs") };
    // Takes the call and the constructor off the body, and allocates with a hole.
    let allocate_first = |body: &mut Body| {
        let (mut call, mut new) = LastCall::take(body);
        new.args[chosen.hole] = Operand::Null(shape);
        call.args.push(new.result().into());
        body.stmts.push(new);
        call
    };

    // The copy takes a cell, and puts in its hole what the function would return.
    let mut copy = function.clone();
    let cell = copy.new_value(Type::Ref(shape));
    copy.params.push(cell);
    copy.results.clear();
    copy.body.each_body_mut(&mut |body| {
        if body.exit.to == Goto::Return {
            let onward = (LastCall::of(func, body) == Some(chosen)).then(|| allocate_first(body));
            let fill = Op::Set { variant, field: chosen.hole as u32 };
            body.stmts.push(Stmt::new([], fill, [cell.into(), body.exit.args.remove(0)], body.exit.site));
            if let Some(call) = onward {
                body.exit = Exit::new(Goto::TailCall(filler), call.args, call.site);
            }
        }
    });
    loop_on_self(filler, &mut copy);

    function.body.each_body_mut(&mut |body| {
        if LastCall::of(func, body) == Some(chosen) {
            let call = allocate_first(body);
            body.stmts.push(Stmt::new([], Op::Call(filler), call.args, call.site));
        }
    });
    module.functions.push(copy);
    module.promises.remove(&Promise::ImmutableEnums);
    if let ShapeData::Data { variants, .. } = &mut module.shapes[shape] {
        variants[variant as usize].fields[chosen.hole].mutable = true;
    }
}
