//! Gives many values one local.
//!
//! Locals that are copied to each other and never live at once are joined, which removes the copy.
//! A linear scan (Poletto and Sarkar, 1999) then reuses each local once its last value is dead.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use cranelift_entity::{EntityRef, EntitySet, PrimaryMap, SecondaryMap};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use wasm_encoder::{Instruction, ValType};

use super::liveness::{Liveness, Point, write_point};
use crate::wasm::code::{Instr, Local, Step};

/// Indices below this take one byte.
const SHORT_INDICES: usize = 128;

/// The points at which a set of joined locals is live, as the end of each range by its start.
type Web = BTreeMap<Point, Point>;

/// Gives the code, with no `Copy` left, and the types of the locals that follow the parameters.
pub fn allocate(
    steps: Vec<Step>,
    types: &PrimaryMap<Local, ValType>,
    params: usize,
) -> (Vec<Step>, Vec<ValType>) {
    let liveness = Liveness::of(&steps, params);
    let mut webs: Vec<Web> = types
        .keys()
        .map(|local| liveness.ranges[local].iter().map(|range| (range.start, range.end)).collect())
        .collect();
    for web in &mut webs[..params] {
        web.entry(0).or_insert(1);
    }
    let mut joined = coalesce(&steps, &liveness, &mut webs);
    let (slots, slot_types) = scan(&steps, &liveness, &webs, &mut joined, types, params);
    let steps = rewrite(steps, &liveness, &slots, params);
    renumber(steps, &slot_types, params)
}

/// Joins the two sides of copies, those in the deepest loops first. A set's web is at its root.
fn coalesce(steps: &[Step], liveness: &Liveness, webs: &mut [Web]) -> UnionFind<usize> {
    let mut copies = Vec::new();
    for (step, &depth) in steps.iter().zip(&liveness.loop_depths) {
        if let Instr::Copy(pairs) = &step.instr {
            copies.extend(pairs.iter().map(|&(to, from)| (Reverse(depth), to.index(), from.index())));
        }
    }
    copies.sort_by_key(|&(depth, ..)| depth);
    let mut joined = UnionFind::new(webs.len());
    for (_, to, from) in copies {
        let (a, b) = (joined.find_mut(to), joined.find_mut(from));
        let (small, large) = if webs[a].len() < webs[b].len() { (a, b) } else { (b, a) };
        let clashes =
            |(&start, &end)| webs[large].range(..end).next_back().is_some_and(|(_, &other)| other > start);
        if a != b && !webs[small].iter().any(clashes) {
            let mut web = std::mem::take(&mut webs[large]);
            web.extend(std::mem::take(&mut webs[small]));
            joined.union(a, b);
            webs[joined.find_mut(a)] = web;
        }
    }
    joined
}

/// Gives each local its slot, and each slot its type.
fn scan(
    steps: &[Step],
    liveness: &Liveness,
    webs: &[Web],
    joined: &mut UnionFind<usize>,
    types: &PrimaryMap<Local, ValType>,
    params: usize,
) -> (SecondaryMap<Local, Local>, PrimaryMap<Local, ValType>) {
    let mut slot_types: PrimaryMap<Local, ValType> = types.values().copied().take(params).collect();
    let mut slots = vec![None; webs.len()];
    // The slots of each type, by the point at which they fall free.
    let mut pools: FxHashMap<ValType, BinaryHeap<Reverse<(Point, Local)>>> = FxHashMap::default();
    let end = |root: usize| webs[root].values().next_back().copied().unwrap_or(0);
    for (param, &ty) in &slot_types {
        let root = joined.find_mut(param.index());
        slots[root] = Some(param);
        pools.entry(ty).or_default().push(Reverse((end(root), param)));
    }
    let unplaced = (0..webs.len()).filter(|&root| slots[root].is_none());
    let mut order: Vec<_> = unplaced.filter_map(|root| Some((*webs[root].keys().next()?, root))).collect();
    order.sort_unstable();
    for (start, root) in order {
        let ty = types[Local::new(root)];
        let pool = pools.entry(ty).or_default();
        // A fresh local is zero already.
        let step = (start as usize / 2).saturating_sub(1);
        let wants_fresh = step > 0 && steps[step - 1].instr.is_zero() && liveness.loop_depths[step] == 0;
        let slot = match pool.peek() {
            Some(&Reverse((free, slot)))
                if free <= start && !(wants_fresh && slot_types.len() < SHORT_INDICES) =>
            {
                pool.pop();
                slot
            }
            _ => slot_types.push(ty),
        };
        slots[root] = Some(slot);
        pool.push(Reverse((end(root), slot)));
    }
    let mut by_local = SecondaryMap::new();
    types
        .keys()
        .for_each(|local| by_local[local] = slots[joined.find_mut(local.index())].unwrap_or_default());
    (by_local, slot_types)
}

/// Puts in the slots, and drops the writes that nothing reads or that change nothing.
fn rewrite(
    steps: Vec<Step>,
    liveness: &Liveness,
    slots: &SecondaryMap<Local, Local>,
    params: usize,
) -> Vec<Step> {
    let mut out: Vec<Step> = Vec::with_capacity(steps.len());
    let mut written = EntitySet::new();
    written.extend((0..params).map(Local::new));
    for (index, Step { instr, site }) in steps.into_iter().enumerate() {
        let is_read = |local| liveness.is_live(local, write_point(index));
        let instr = match instr {
            Instr::Get(local) => Instr::Get(slots[local]),
            Instr::Set(local) if !is_read(local) => Instr::pure(Instruction::Drop),
            Instr::Tee(local) if !is_read(local) => continue,
            Instr::Set(local) | Instr::Tee(local) => {
                let is_fresh = written.insert(slots[local]) && liveness.loop_depths[index] == 0;
                let is_needless = is_fresh && out.last().is_some_and(|last| last.instr.is_zero());
                match instr {
                    Instr::Set(_) if is_needless => Instr::pure(Instruction::Drop),
                    Instr::Set(_) => Instr::Set(slots[local]),
                    _ if is_needless => continue,
                    _ => Instr::Tee(slots[local]),
                }
            }
            Instr::Copy(mut pairs) => {
                pairs.retain(|&(to, from)| is_read(to) && slots[to] != slots[from]);
                written.extend(pairs.iter().map(|&(to, _)| slots[to]));
                let reads = pairs.iter().map(|&(_, from)| Instr::Get(slots[from]));
                let writes = pairs.iter().rev().map(|&(to, _)| Instr::Set(slots[to]));
                out.extend(reads.chain(writes).map(|instr| Step { instr, site }));
                continue;
            }
            other => other,
        };
        out.push(Step { instr, site });
    }
    out
}

/// The busiest locals get the short indices, and locals of one type are declared together.
fn renumber(
    mut steps: Vec<Step>,
    types: &PrimaryMap<Local, ValType>,
    params: usize,
) -> (Vec<Step>, Vec<ValType>) {
    let mut uses = SecondaryMap::<Local, u32>::new();
    steps.iter_mut().filter_map(local_of).for_each(|local| uses[*local] += 1);
    let mut order: Vec<Local> = types.keys().skip(params).filter(|&local| uses[local] > 0).collect();
    order.sort_by_key(|&local| Reverse(uses[local]));
    let short = SHORT_INDICES.saturating_sub(params).min(order.len());
    order[..short].sort_by_key(|&local| types[local]);
    order[short..].sort_by_key(|&local| types[local]);

    let mut numbers = SecondaryMap::<Local, Local>::new();
    for (number, local) in types.keys().take(params).chain(order.iter().copied()).enumerate() {
        numbers[local] = Local::new(number);
    }
    steps.iter_mut().filter_map(local_of).for_each(|local| *local = numbers[*local]);
    (steps, order.into_iter().map(|local| types[local]).collect())
}

fn local_of(step: &mut Step) -> Option<&mut Local> {
    match &mut step.instr {
        Instr::Get(local) | Instr::Set(local) | Instr::Tee(local) => Some(local),
        _ => None,
    }
}
