//! From trees to a list of instructions.

use wasm_encoder::Instruction;

use crate::ir::Site;
use crate::wasm::code::{Instr, Local, Node, Step};

pub fn run(code: Vec<Node>) -> Vec<Step> {
    let mut steps = Vec::new();
    code.into_iter().for_each(|node| flatten(node, &mut steps));
    steps
}

fn flatten(Node { instr, mut args, mut bodies, site }: Node, steps: &mut Vec<Step>) {
    if let Instr::Assign(locals) = instr {
        return assign(&locals, args, site, steps);
    }
    // Swapping the arms of an `if` saves a negation.
    if bodies.len() == 2 && matches!(args[0].instr, Instr::Op(Instruction::I32Eqz, _)) {
        args = args.remove(0).args;
        bodies.reverse();
    }
    args.into_iter().for_each(|arg| flatten(arg, steps));
    steps.push(Step { instr, site });
    for (remaining, body) in (0..bodies.len()).rev().zip(bodies) {
        body.into_iter().for_each(|node| flatten(node, steps));
        steps.push(Step { instr: if remaining == 0 { Instr::End } else { Instr::Else }, site: None });
    }
}

/// The operand stack makes the assignment simultaneous. Copies and constants are kept apart from
/// the computed values, because many of them will turn out to be needless.
fn assign(locals: &[Local], mut args: Vec<Node>, site: Option<Site>, steps: &mut Vec<Step>) {
    let (mut computed, mut copies, mut constants) = (Vec::new(), Vec::new(), Vec::new());
    if args.len() < locals.len() {
        // One call gives all the values.
        flatten(args.remove(0), steps);
        computed.extend(locals);
    }
    for (&local, arg) in locals.iter().zip(args) {
        if let Some(source) = arg.as_local() {
            copies.push((local, source));
        } else if arg.instr.is_constant() {
            constants.extend([arg.instr, Instr::Set(local)]);
        } else {
            flatten(arg, steps);
            computed.push(local);
        }
    }
    let copy = (!copies.is_empty()).then_some(Instr::Copy(copies));
    let writes = copy.into_iter().chain(computed.into_iter().rev().map(Instr::Set)).chain(constants);
    steps.extend(writes.map(|instr| Step { instr, site }));
}
