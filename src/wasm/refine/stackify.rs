//! Keeps values on the operand stack, by moving each assignment into the first use of its local.
//!
//! As in LLVM's `WebAssemblyRegStackify`, a statement's operands are tried from last to first, and
//! code only ever moves later, past code that it commutes with.

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::wasm::code::{Effects, Instr, Local, Node};

/// How many statements an assignment may move past.
const WINDOW: usize = 24;
/// Taller trees stay where they are, so that a long sum does not become a deep one.
const MAX_HEIGHT: u32 = 100;

pub fn run(mut code: Vec<Node>, locals: usize, params: usize) -> Vec<Node> {
    let mut counts =
        Counts { reads: SecondaryMap::with_capacity(locals), writes: SecondaryMap::with_capacity(locals) };
    (0..params).for_each(|param| counts.writes[Local::new(param)] = 1);
    for statement in &code {
        statement.each(&mut |node| match &node.instr {
            Instr::Get(local) => counts.reads[*local] += 1,
            Instr::Assign(locals) => locals.iter().for_each(|&local| counts.writes[local] += 1),
            _ => {}
        });
    }
    counts.prune(&mut code);
    counts.list(&mut code);
    code
}

struct Counts {
    reads: SecondaryMap<Local, u32>,
    writes: SecondaryMap<Local, u32>,
}

/// What a piece of code touches. Locals are hashed to bits, so sets of them only ever seem larger.
#[derive(Clone, Copy, Default)]
struct Footprint {
    effects: Effects,
    reads: u128,
    writes: u128,
    height: u32,
}

struct Statement {
    node: Node,
    /// Leaves out the write of a local that has one writer and one reader, which nothing can upset.
    footprint: Footprint,
}

impl Footprint {
    /// Code that branches may lead to a read of any local.
    const BRANCH: Footprint = Footprint { effects: Effects::STOPS, reads: !0, writes: 0, height: 0 };

    fn of(instr: &Instr) -> Footprint {
        let none = Footprint::default();
        match instr {
            Instr::Op(_, effects) => Footprint { effects: *effects, ..none },
            Instr::Get(local) => Footprint { reads: bit(*local), ..none },
            Instr::Assign(locals) => {
                Footprint { writes: locals.iter().fold(0, |set, &local| set | bit(local)), ..none }
            }
            Instr::Block(..) | Instr::If(_) => none,
            Instr::Fail(_) => Footprint { effects: Effects::STOPS, ..none },
            _ => Footprint::BRANCH,
        }
    }

    fn add(&mut self, other: Footprint) {
        self.effects = self.effects | other.effects;
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.height = self.height.max(other.height);
    }

    fn commutes_with(self, other: Footprint) -> bool {
        let disturbs = |a: Footprint, b: Footprint| {
            a.writes & (b.reads | b.writes) != 0 || a.effects.writes && b.effects.reads
        };
        // A call or a loop may run long, and all that the object reaches would stay alive meanwhile.
        let keeps_garbage = self.effects.holds && other.effects.writes && other.effects.stops;
        !(keeps_garbage
            || self.effects.matter() && other.effects.matter()
            || disturbs(self, other)
            || disturbs(other, self))
    }
}

fn bit(local: Local) -> u128 {
    1 << (local.index() % 128)
}

fn assigned(node: &Node) -> Option<Local> {
    match &node.instr {
        Instr::Assign(locals) if locals.len() == 1 => Some(locals[0]),
        _ => None,
    }
}

fn is_removable(node: &Node) -> bool {
    let is_quiet = match node.instr {
        Instr::Op(_, effects) => !effects.matter(),
        _ => node.as_local().is_some(),
    };
    is_quiet && node.args.iter().all(is_removable)
}

impl Counts {
    fn is_temporary(&self, local: Local) -> bool {
        self.reads[local] == 1 && self.writes[local] == 1
    }

    /// Drops assignments that nothing reads, such as the length for a check that became a trap.
    fn prune(&mut self, code: &mut Vec<Node>) {
        code.reverse();
        code.retain_mut(|node| {
            if assigned(node).is_some_and(|local| self.reads[local] == 0) && is_removable(&node.args[0]) {
                node.each(&mut |node| node.as_local().into_iter().for_each(|local| self.reads[local] -= 1));
                return false;
            }
            self.prune_inside(node);
            !matches!(&node.instr, Instr::Assign(locals) if locals.is_empty())
        });
        code.reverse();
    }

    fn prune_inside(&mut self, node: &mut Node) {
        node.bodies.iter_mut().for_each(|body| self.prune(body));
        node.args.iter_mut().for_each(|arg| self.prune_inside(arg));
    }

    fn list(&self, code: &mut Vec<Node>) -> Footprint {
        let mut whole = Footprint::default();
        let mut done: Vec<Statement> = Vec::with_capacity(code.len());
        for mut node in code.drain(..) {
            let footprint = self.statement(&mut node, &mut done);
            done.push(Statement { node, footprint });
        }
        for Statement { node, footprint } in done {
            whole.add(footprint);
            whole.add(Footprint::of(&node.instr));
            code.push(node);
        }
        whole
    }

    fn statement(&self, node: &mut Node, done: &mut Vec<Statement>) -> Footprint {
        let is_assignment = matches!(node.instr, Instr::Assign(_));
        // A copy of a local that lives on is left for the allocator of locals, which may remove it.
        let is_copy =
            |arg: &Node| is_assignment && arg.as_local().is_some_and(|local| !self.is_temporary(local));
        let (mut footprint, mut leaves) = (Footprint::default(), Vec::new());
        if is_assignment {
            let written = Footprint::of(&node.instr);
            let is_private = assigned(node).is_some_and(|local| self.is_temporary(local));
            for arg in &mut node.args {
                match is_copy(arg) {
                    true => footprint.add(Footprint::of(&arg.instr)),
                    false => self.scan(arg, &mut footprint, &mut leaves),
                }
            }
            if !is_private {
                footprint.add(written);
            }
        } else {
            self.scan(node, &mut footprint, &mut leaves);
        }
        for (leaf, before) in leaves.into_iter().rev() {
            footprint.add(self.pull(leaf, before, done).unwrap_or_default());
        }
        footprint.height += 1;
        footprint
    }

    /// Lists the reads of locals in a tree, each with the footprint of the code that runs before it.
    fn scan<'n>(
        &self,
        node: &'n mut Node,
        so_far: &mut Footprint,
        leaves: &mut Vec<(&'n mut Node, Footprint)>,
    ) {
        let own = Footprint::of(&node.instr);
        if node.as_local().is_some() {
            leaves.push((node, *so_far));
        } else {
            node.args.iter_mut().for_each(|arg| self.scan(arg, so_far, leaves));
            node.bodies.iter_mut().for_each(|body| so_far.add(self.list(body)));
        }
        so_far.add(own);
    }

    /// Replaces the read of a local by the assignment to it, if that can move here.
    fn pull(&self, leaf: &mut Node, mut between: Footprint, done: &mut Vec<Statement>) -> Option<Footprint> {
        let local = leaf.as_local()?;
        let mut nearby = (0..done.len()).rev().take(WINDOW);
        let index = loop {
            let index = nearby.next()?;
            let Statement { node, footprint } = &done[index];
            match node.instr {
                _ if assigned(node) == Some(local) => break index,
                Instr::End => return None,
                _ => between.add(*footprint),
            }
        };
        let footprint = done[index].footprint;
        if footprint.height > MAX_HEIGHT || !footprint.commutes_with(between) {
            return None;
        }
        let Statement { mut node, footprint } = done.remove(index);
        *leaf = if self.is_temporary(local) {
            node.args.remove(0)
        } else {
            Node { instr: Instr::Tee(local), ..node }
        };
        Some(footprint)
    }
}
