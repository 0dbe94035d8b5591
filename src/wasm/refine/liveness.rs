//! Finds where each local holds a value that may yet be read.
//!
//! Each local is traced back from its reads to its writes (Appel, "Modern Compiler Implementation",
//! §19.6). Step `i` reads at the point `2i + 1` and writes at `2i + 2`; parameters are written at 0.

use std::ops::Range;

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::wasm::code::{Instr, Label, Local, Step};

/// A local that is live in more blocks than this gets one rough range, so that time stays linear.
const MAX_TRACED_BLOCKS: usize = 200;

pub type Point = u32;

pub struct Liveness {
    /// For each local, ranges that are sorted and apart.
    pub ranges: SecondaryMap<Local, Vec<Range<Point>>>,
    /// The number of loops around each step.
    pub loop_depths: Vec<u32>,
}

pub fn write_point(step: usize) -> Point {
    2 * step as Point + 2
}

struct Block {
    points: Range<Point>,
    predecessors: Vec<usize>,
    /// The block that starts the outermost loop around this one, or else this one.
    nest: usize,
    /// For a block that is its own `nest`, where that ends.
    nest_end: Point,
}

#[derive(Clone, Copy)]
struct Access {
    point: Point,
    block: usize,
}

#[derive(Clone, Default)]
struct Accesses {
    reads: Vec<Access>,
    writes: Vec<Access>,
}

/// A construct whose `end` is still to come, and the blocks that jump there.
enum Open {
    Block(Label),
    Loop,
    If(usize),
}

#[derive(Default)]
struct Graph {
    blocks: Vec<Block>,
    accesses: SecondaryMap<Local, Accesses>,
    loop_depths: Vec<u32>,
}

impl Liveness {
    pub fn of(steps: &[Step], params: usize) -> Liveness {
        let graph = Graph::of(steps, params);
        let mut ranges = SecondaryMap::new();
        let mut live_out = vec![None; graph.blocks.len()];
        for (local, accesses) in graph.accesses.iter() {
            ranges[local] =
                graph.trace(local, accesses, &mut live_out).map_or_else(|| graph.hull(accesses), merge);
        }
        Liveness { ranges, loop_depths: graph.loop_depths }
    }

    pub fn is_live(&self, local: Local, point: Point) -> bool {
        let ranges = &self.ranges[local];
        ranges
            .get(ranges.partition_point(|range| range.end <= point))
            .is_some_and(|range| range.start <= point)
    }
}

impl Graph {
    fn of(steps: &[Step], params: usize) -> Graph {
        let mut graph = Graph::default();
        graph.blocks.push(Block { points: 0..1, predecessors: Vec::new(), nest: 0, nest_end: 1 });
        (0..params)
            .for_each(|param| graph.accesses[Local::new(param)].writes.push(Access { point: 0, block: 0 }));
        let (mut open, mut loops) = (Vec::new(), Vec::new());
        let (mut headers, mut jumps) = (Vec::new(), SecondaryMap::<Label, Vec<usize>>::new());
        for (index, step) in steps.iter().enumerate() {
            let (block, point) = (graph.blocks.len() - 1, write_point(index));
            graph.note_accesses(&step.instr, Access { point, block });
            graph.loop_depths.push(loops.len() as u32);
            graph.blocks[block].points.end = point + 1;
            let nest = graph.blocks[block].nest;
            graph.blocks[nest].nest_end = point + 1;

            let mut predecessors = Vec::new();
            let mut falls_through = !step.instr.diverges();
            match &step.instr {
                Instr::Block(label, _) => {
                    open.push(Open::Block(*label));
                    continue;
                }
                Instr::Loop(label, _) => {
                    open.push(Open::Loop);
                    loops.push(block + 1);
                    headers.push((*label, block + 1));
                }
                Instr::If(_) => open.push(Open::If(block)),
                Instr::Else | Instr::End => match open.pop().expect("constructs are balanced") {
                    Open::Block(label) => predecessors.append(&mut jumps[label]),
                    Open::Loop => drop(loops.pop()),
                    Open::If(skipping) => predecessors.push(skipping),
                },
                Instr::Br(label) | Instr::BrIf(label) => jumps[*label].push(block),
                Instr::BrTable(labels) => labels.iter().for_each(|&label| jumps[label].push(block)),
                Instr::Leave(_) | Instr::Fail(_) => {}
                _ => continue,
            }
            if let Instr::Else = step.instr {
                open.push(Open::If(block));
                falls_through = false;
            }
            predecessors.extend(falls_through.then_some(block));
            let nest = loops.first().copied().unwrap_or(block + 1);
            graph.blocks.push(Block {
                points: point + 1..point + 1,
                predecessors,
                nest,
                nest_end: point + 1,
            });
        }
        for (label, header) in headers {
            graph.blocks[header].predecessors.append(&mut jumps[label]);
        }
        graph
    }

    fn note_accesses(&mut self, instr: &Instr, write: Access) {
        let read = Access { point: write.point - 1, ..write };
        match instr {
            Instr::Get(local) => self.accesses[*local].reads.push(read),
            Instr::Set(local) | Instr::Tee(local) => self.accesses[*local].writes.push(write),
            Instr::Copy(pairs) => {
                for &(to, from) in pairs {
                    self.accesses[from].reads.push(read);
                    self.accesses[to].writes.push(write);
                }
            }
            _ => {}
        }
    }

    /// The exact ranges, unless that takes too long. `live_out` marks the blocks already visited.
    fn trace(
        &self,
        local: Local,
        accesses: &Accesses,
        live_out: &mut [Option<Local>],
    ) -> Option<Vec<Range<Point>>> {
        let mut budget = MAX_TRACED_BLOCKS + 4 * (accesses.reads.len() + accesses.writes.len());
        let mut pending: Vec<_> = accesses.reads.iter().map(|read| (read.block, read.point + 1)).collect();
        let mut ranges = Vec::new();
        while let Some((block, end)) = pending.pop() {
            let earlier = &accesses.writes[..accesses.writes.partition_point(|write| write.point < end)];
            if let Some(write) = earlier.last().filter(|write| write.block == block) {
                ranges.push(write.point..end);
                continue;
            }
            ranges.push(self.blocks[block].points.start..end);
            budget = budget.checked_sub(self.blocks[block].predecessors.len())?;
            for &predecessor in &self.blocks[block].predecessors {
                if live_out[predecessor].replace(local) != Some(local) {
                    pending.push((predecessor, self.blocks[predecessor].points.end));
                }
            }
        }
        Some(ranges)
    }

    /// One range from the first access to the last, and over the whole of any loop around them.
    fn hull(&self, accesses: &Accesses) -> Vec<Range<Point>> {
        let nests = accesses
            .reads
            .iter()
            .chain(&accesses.writes)
            .map(|access| &self.blocks[self.blocks[access.block].nest]);
        let extents = nests.map(|nest| nest.points.start..nest.nest_end);
        extents.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).into_iter().collect()
    }
}

fn merge(mut ranges: Vec<Range<Point>>) -> Vec<Range<Point>> {
    ranges.retain(|range| !range.is_empty());
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    ranges
}
