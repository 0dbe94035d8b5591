//! Takes values out of registers around the calls and loops that have no room for them.
//!
//! Left to itself, the allocator would keep such a value in memory all its life, also on the paths
//! that have room. Here a value is stored once when it must make way, loaded when it is next wanted, and
//! otherwise stays in a register. The scheme is a small case of Braun and Hack, "Register Spilling
//! and Live-Range Splitting for SSA-Form Programs" (2009).

mod distant;
mod homes;
mod joins;
mod liveness;
mod loops;
mod pressure;

use std::collections::BTreeMap;

use regalloc2::{PReg, PRegSet, VReg};
use rustc_hash::{FxHashMap, FxHashSet};

use self::homes::Home;
use self::joins::Joins;
use self::loops::Loops;
use self::pressure::{Counts, Pressure, fits, tally};
use super::machine::{Blocks, Callee, Code, Inst, Kind};
use super::registers::{Reg, in_argument_order, virtuals};

pub fn insert(code: &mut Code, clobbers: impl Fn(Callee) -> PRegSet) {
    distant::demote(code);
    let live = liveness::live_in(code, |_, _| false);
    let mut pressure = pressure::measure(code, &live, clobbers);
    let loops = Loops::new(code, &live, &pressure);
    pressure.saved.extend(loops.all.iter().flat_map(|region| &region.evicted));
    let joins = Joins::new(code, &mut pressure, &loops);
    let mut rewriter = Rewriter {
        homes: homes::find(code, &live, &pressure.saved, &joins),
        passed_at_home: joins.take_home_params(code),
        predecessors: code.predecessors(),
        arrivals: vec![Held::new(); code.blocks.len()],
        code,
        pressure,
        loops,
        live,
        wanted: joins.wanted,
        room: pressure::room(),
        held: Held::new(),
        ties: FxHashMap::default(),
        insts: Vec::new(),
        stores: Vec::new(),
    };
    (0..rewriter.code.blocks.len()).for_each(|index| rewriter.block(index));
    code.remove_unused();
}

/// The saved values that are in registers. The other live ones are at home.
type Held = BTreeMap<VReg, Holder>;

#[derive(Clone, Copy)]
struct Holder {
    reg: Reg,
    is_stored: bool,
    /// How many of the block's instructions come before the register has the value.
    since: usize,
}

struct Rewriter<'a, 'c> {
    code: &'c mut Code<'a>,
    pressure: Pressure,
    loops: Loops,
    homes: FxHashMap<VReg, Home>,
    predecessors: Vec<Blocks>,
    live: Vec<Vec<VReg>>,
    wanted: Vec<Vec<VReg>>,
    /// For each block, the parameters that its jump passes at home, with their arguments.
    passed_at_home: Vec<Vec<(VReg, VReg)>>,
    room: Counts,
    /// What is held on entry to each block, as far as its predecessors have been rewritten.
    arrivals: Vec<Held>,
    held: Held,
    /// The first fixed register that each value had to be in.
    ties: FxHashMap<Reg, PReg>,
    insts: Vec<Inst<'a>>,
    /// Stores to put before the instructions at these indices. The sooner one comes, the sooner its
    /// register is free.
    stores: Vec<(usize, Inst<'a>)>,
}

impl<'a> Rewriter<'a, '_> {
    fn block(&mut self, index: usize) {
        self.held = std::mem::take(&mut self.arrivals[index]);
        self.held.values_mut().for_each(|holder| holder.since = 0);
        let mut block = std::mem::take(&mut self.code.blocks[index]);
        let added = if self.predecessors[index].len() > 1 { self.rename_held() } else { Vec::new() };
        self.hold(&block.params);
        block.params.extend(added);

        let mut last_uses = FxHashMap::default();
        for (position, inst) in block.all().enumerate() {
            last_uses.extend(virtuals(&inst.uses).map(|value| (value, position)));
        }
        let live_out = block.successors.iter().flat_map(|next| &self.live[next.index()]);
        let passed = std::mem::take(&mut self.passed_at_home[index]);
        let live_out = live_out.chain(passed.iter().map(|(_, argument)| argument));
        last_uses.extend(live_out.map(|&value| (value, usize::MAX)));

        for (position, mut inst) in block.take_all().into_iter().enumerate() {
            let originals = inst.uses.clone();
            for reg in &mut inst.uses {
                *reg = reg.as_virtual().map_or(*reg, |value| self.fetch(value));
            }
            if inst.kind.fixes_registers() {
                let copies = self.stand_ins(&originals, &mut inst.uses);
                self.insts.extend(copies.into_iter().map(|(value, stand_in)| Inst::copy(stand_in, value)));
            }
            if self.pressure.barriers.contains(&(index, position)) {
                self.held.retain(|value, _| last_uses.get(value).is_some_and(|&last| last > position));
                self.store(|_| true);
                self.held.clear();
            }
            let originals = inst.defs.clone();
            let copies = if inst.kind.fixes_registers() {
                self.stand_ins(&originals, &mut inst.defs)
            } else {
                Vec::new()
            };
            self.insts.push(inst);
            self.insts.extend(copies.into_iter().map(|(value, stand_in)| Inst::copy(value, stand_in)));
            self.hold(&originals);
        }
        let mut exit = self.insts.pop().expect("a block has an exit");
        self.pass_at_home(passed);
        if block.successors.len() > 1 {
            self.store_crowd(|value| last_uses.get(value) == Some(&usize::MAX));
        }
        for next in &block.successors {
            exit.uses.extend(self.leave(index, next.index()));
        }
        (block.insts, block.exit) = (self.take_insts(), exit);
        self.code.blocks[index] = block;
    }

    fn take_insts(&mut self) -> Vec<Inst<'a>> {
        let mut insts = std::mem::take(&mut self.stores);
        insts.extend(self.insts.drain(..).enumerate());
        insts.sort_by_key(|&(index, _)| index);
        insts.into_iter().map(|(_, inst)| inst).collect()
    }

    /// Replaces the arguments or results that cannot spend their life in their fixed register, because
    /// they outlast a call or are tied to another. The allocator would split them badly. Gives each
    /// with its replacement.
    fn stand_ins(&mut self, originals: &[Reg], regs: &mut [Reg]) -> Vec<(Reg, Reg)> {
        let mut replaced = Vec::new();
        for (reg, (original, place)) in regs.iter_mut().zip(in_argument_order(originals)) {
            if self.pressure.kept.contains(&original) || *self.ties.entry(*reg).or_insert(place) != place {
                let stand_in = self.code.new_register(reg.class());
                replaced.push((std::mem::replace(reg, stand_in), stand_in));
            }
        }
        replaced
    }

    /// At a join, each held value becomes a parameter. Gives those.
    fn rename_held(&mut self) -> Vec<Reg> {
        let rename = |(value, holder): (&VReg, &mut Holder)| {
            holder.reg = self.code.new_register(value.class());
            holder.reg
        };
        self.held.iter_mut().map(rename).collect()
    }

    fn hold(&mut self, defs: &[Reg]) {
        for value in virtuals(defs).filter(|value| self.homes.contains_key(value)) {
            self.held.insert(
                value,
                Holder { reg: Reg::Virtual(value), is_stored: false, since: self.insts.len() },
            );
        }
    }

    /// A register that holds the value.
    fn fetch(&mut self, value: VReg) -> Reg {
        let Some(&home) = self.homes.get(&value) else { return Reg::Virtual(value) };
        let holder = self.held.entry(value).or_insert_with(|| {
            let reg = self.code.new_register(value.class());
            self.insts.push(match home {
                Home::Frame(offset) => Inst::reload(reg, offset),
                Home::Remake(op, from) => Inst::new(Kind::Pure(op), &[reg], from.as_slice()),
            });
            Holder { reg, is_stored: true, since: self.insts.len() }
        });
        holder.reg
    }

    fn store(&mut self, chosen: impl Fn(&VReg) -> bool) {
        for (value, holder) in
            self.held.iter_mut().filter(|(value, holder)| !holder.is_stored && chosen(value))
        {
            if let Home::Frame(offset) = self.homes[value] {
                self.stores.push((holder.since, Inst::spill(holder.reg, offset)));
            }
            holder.is_stored = true;
        }
    }

    /// Puts each argument in its parameter's home. All are read before any is written, since one's home
    /// may be another's destination.
    fn pass_at_home(&mut self, passed: Vec<(VReg, VReg)>) {
        let (mut staying, mut writes) = (FxHashSet::default(), Vec::new());
        for (param, argument) in passed {
            match self.homes[&param] {
                home if home == self.homes[&argument] => _ = staying.insert(argument),
                Home::Frame(offset) => writes.push(Inst::spill(self.fetch(argument), offset)),
                Home::Remake(..) => unreachable!("a parameter is no constant"),
            }
        }
        self.store(|value| staying.contains(value));
        self.insts.extend(writes);
    }

    /// Values that are too many for the registers are stored before a branch, and not on each side of it.
    fn store_crowd(&mut self, lives_on: impl Fn(&VReg) -> bool) {
        let unstored = self.held.iter().filter(|(value, holder)| !holder.is_stored && lives_on(value));
        if !fits(tally(unstored.map(|(&value, _)| value)), self.room) {
            self.store(lives_on);
        }
    }

    /// Puts each value where the successor expects it. Gives the arguments to add to the jump.
    fn leave(&mut self, from: usize, to: usize) -> Vec<Reg> {
        let is_live = |value: &VReg| self.live[to].binary_search(value).is_ok();
        let held: Held =
            self.held.iter().filter(|(value, _)| is_live(value)).map(|(&k, &v)| (k, v)).collect();
        let [first, _, ..] = self.predecessors[to][..] else {
            self.arrivals[to] = held;
            return Vec::new();
        };
        self.held = held;
        // A store before the loop spares one before each call in it.
        let enters_loop =
            self.loops.around(to).is_some_and(|region| region.header == to && region.has_barrier);
        let wanted = self.wanted[to].clone();
        self.store(|value| enters_loop || wanted.binary_search(value).is_err());
        let args = wanted.iter().map(|&value| self.fetch(value)).collect();
        if from == first.index() {
            self.arrivals[to] = wanted.iter().map(|value| (*value, self.held[value])).collect();
        }
        for (value, holder) in &mut self.arrivals[to] {
            holder.is_stored &= self.held[value].is_stored;
        }
        args
    }
}
