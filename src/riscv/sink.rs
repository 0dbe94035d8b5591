//! Moves a pure instruction below a branch when only one side of the branch uses its result.

use super::machine::{Code, Kind};
use super::registers::virtuals;

#[derive(Clone, Copy)]
enum UsedIn {
    Nothing,
    Block(usize),
    Several,
}

pub fn below_branches(code: &mut Code) {
    let mut used = vec![UsedIn::Nothing; code.virtual_registers];
    for index in (0..code.blocks.len()).rev() {
        let block = &mut code.blocks[index];
        let sides =
            if let Kind::Branch(_) = block.exit.kind { block.successors.clone() } else { Default::default() };
        let (mut staying, mut sinking) = (Vec::new(), Vec::new());
        for inst in block.take_all().into_iter().rev() {
            let home = match (inst.kind, virtuals(&inst.defs).next().map(|value| used[value.vreg()])) {
                (Kind::Pure(_), Some(UsedIn::Block(user)))
                    if sides.iter().any(|side| side.index() == user) =>
                {
                    user
                }
                _ => index,
            };
            for value in virtuals(&inst.uses) {
                used[value.vreg()] = match used[value.vreg()] {
                    UsedIn::Nothing => UsedIn::Block(home),
                    UsedIn::Block(user) if user == home => UsedIn::Block(home),
                    _ => UsedIn::Several,
                };
            }
            if home == index { staying.push(inst) } else { sinking.push((home, inst)) }
        }
        staying.reverse();
        block.set_all(staying);
        for side in sides {
            let arriving = sinking.iter().rev().filter(|(home, _)| *home == side.index());
            code.blocks[side.index()].insts.splice(0..0, arriving.map(|(_, inst)| inst.clone()));
        }
    }
}
