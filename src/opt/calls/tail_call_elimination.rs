//! Tail call elimination: turns every cycle of tail calls into a loop, so that it takes no stack on
//! any target.
//!
//! ```text
//! fn f(n) { …; tail_call f n - 1 }   =>   fn f(first) { loop(n = first) { …; continue(n - 1) } }
//! ```
//!
//! A function that only one tail call in its cycle names moves there, which makes nested loops of nested
//! helpers (Fluet and Weeks, "Contification Using Dominators"). What is left of a cycle shares one loop
//! with a `switch`.

use std::mem::take;

use rustc_hash::FxHashMap;

use crate::ir::*;
use crate::opt::analysis::call_graph::CallGraph;
use crate::opt::edit::{Writer, declare, instantiate, operands, share_slots};
use crate::opt::manager::Context;

/// Each move nests code deeper, so a longer chain of functions uses the `switch`.
const MOST_MOVES: usize = 32;
/// Engines compile a function slowly past this size.
const LARGEST_CYCLE: usize = 20_000;

pub fn run(module: &mut Module, context: &mut Context) {
    // Without tail calls, only a cycle that once went through closures may stay for being too large.
    let may_stay = context.setting.machine.has_tail_calls || module.promises.contains(&Promise::NoClosures);
    let largest = if may_stay { LARGEST_CYCLE } else { usize::MAX };
    for (func, function) in &mut module.functions {
        loop_on_self(func, function);
    }
    let mentions = CallGraph::new(module).mentions;
    let cycles = CallGraph::with_edges(module, each_tail_callee);
    let mut complete = true;
    for mut cycle in cycles.groups.into_iter().filter(|group| group.len() > 1) {
        if cycle.iter().map(|&func| module.functions[func].body.size()).sum::<usize>() > largest {
            complete = false;
            continue;
        }
        cycle.sort_unstable();
        let mut mentions: FxHashMap<Func, usize> = cycle.iter().map(|&func| (func, mentions[func])).collect();
        for _ in 0..MOST_MOVES {
            let Some(index) = cycle.iter().position(|func| mentions[func] == 1).filter(|_| cycle.len() > 1)
            else {
                break;
            };
            let callee = cycle.remove(index);
            let calls =
                |caller: &&Func| module.functions[**caller].body.count_exits(Goto::TailCall(callee)) > 0;
            let caller = *cycle.iter().find(calls).expect("every member of a cycle is called in it");
            move_into(module, callee, caller);
            let own_calls = module.functions[caller].body.count_exits(Goto::TailCall(caller));
            mentions.entry(caller).and_modify(|count| *count -= own_calls);
            loop_on_self(caller, &mut module.functions[caller]);
        }
        if cycle.len() > 1 {
            merge(module, &cycle);
        }
    }
    if complete {
        module.promises.insert(Promise::NoTailCycles);
    }
}

fn each_tail_callee(function: &Function, visit: &mut dyn FnMut(Func)) {
    function.body.each_exit(&mut |exit| {
        if let Goto::TailCall(callee) = exit.to {
            visit(callee);
        }
    });
}

pub fn loop_on_self(func: Func, function: &mut Function) {
    if function.body.count_exits(Goto::TailCall(func)) == 0 {
        return;
    }
    let label = function.new_label();
    function.body.retarget(Goto::TailCall(func), Goto::Continue(label));
    wrap_in_loop(function, label, None);
}

/// Makes the whole body a loop over the parameters, and over one more variable if there is one.
pub fn wrap_in_loop(function: &mut Function, label: Label, extra: Option<(Value, Operand)>) {
    let params = function.new_values(&function.signature().params);
    let mut variables: Values = std::mem::replace(&mut function.params, params.to_vec()).into();
    let mut args = operands(&params);
    variables.extend(extra.map(|(variable, _)| variable));
    args.extend(extra.map(|(_, first)| first));
    let body = Box::new(take(&mut function.body));
    function.body.stmts.push(Stmt::new([], Kind::Loop(label, variables, body), args, None));
}

fn move_into(module: &mut Module, callee: Func, caller: Func) {
    let moved = take(&mut module.functions[callee]);
    module.functions[caller].edit(|function, body| {
        body.each_body_mut(&mut |body| {
            if body.exit.to == Goto::TailCall(callee) {
                let mut code = instantiate(&moved, &body.exit.args, function);
                body.stmts.append(&mut code.stmts);
                body.exit = code.exit;
            }
        });
    });
}

/// Makes one function of them all. It takes the index of the member to run, then slots for the
/// arguments; each member becomes a call to it.
fn merge(module: &mut Module, cycle: &[Func]) {
    let mut slots = Vec::new();
    let places = |(index, &func): (usize, &Func)| {
        (func, (index, share_slots(&mut slots, &module.functions[func].signature().params)))
    };
    let members: FxHashMap<Func, (usize, Vec<usize>)> = cycle.iter().enumerate().map(places).collect();
    let merged = module.functions.next_key();
    let redirect = |exit: &mut Exit| {
        if let Goto::TailCall(callee) = exit.to
            && let Some((index, places)) = members.get(&callee)
        {
            let mut args: Operands = slots.iter().map(|&ty| Operand::placeholder(ty)).collect();
            for (&place, &arg) in places.iter().zip(&exit.args) {
                args[place] = arg;
            }
            args.insert(0, Operand::Int(*index as i32));
            (exit.to, exit.args) = (Goto::TailCall(merged), args);
        }
    };

    let first = &module.functions[cycle[0]];
    let signature = Signature { params: [&[Type::Int], &slots[..]].concat(), results: first.results.clone() };
    let mut function = declare(format!("{}.cycle", first.name), &signature);
    let params = operands(&function.params);
    let (&chosen, given) = params.split_first().expect("the index comes first");
    let mut cases = Vec::new();
    for func in cycle {
        let ((index, places), member) = (&members[func], &mut module.functions[*func]);
        let args: Operands = places.iter().map(|&place| given[place]).collect();
        cases.push((vec![*index as i32], instantiate(member, &args, &mut function)));
        member.body = Body::new(Vec::new(), Exit::new(Goto::TailCall(*func), operands(&member.params), None));
        redirect(&mut member.body.exit);
    }
    function.body = Writer::new(&mut function, None).dispatch(chosen, cases);
    function.body.each_exit_mut(&mut |exit| redirect(exit));
    loop_on_self(merged, &mut function);
    module.functions.push(function);
}
