//! Selects a `switch`: a jump table where the keys are dense, and a binary search elsewhere.

use regalloc2::{Block as BlockId, RegClass};
use rustc_hash::FxHashMap;

use super::branch::{Input, Test};
use super::selector::Selector;
use crate::ir::{Body, Operand};
use crate::riscv::machine::{Condition, Kind, Pure, Width};
use crate::riscv::registers::Reg;

/// Fewer keys than this are tried one by one.
const MANY: usize = 5;
/// A table may have this many entries for each key.
const SPARSENESS: i64 = 4;

impl<'a> Selector<'a, '_> {
    pub(super) fn switch(&mut self, subject: Operand, cases: &'a [(Vec<i32>, Body)]) {
        let subject = self.reg(subject);
        let blocks: Vec<BlockId> = cases.iter().map(|_| self.builder.block()).collect();
        let default = self.builder.block();
        let mut keys: Vec<(i32, BlockId)> = Vec::new();
        for ((case, _), &block) in cases.iter().zip(&blocks) {
            keys.extend(case.iter().map(|&key| (key, block)));
        }
        keys.sort_unstable();
        self.scoped(|this| this.search(subject, &keys, default));
        for ((_, body), block) in cases.iter().zip(blocks) {
            self.builder.start(block, []);
            self.scoped(|this| this.body(body));
        }
        self.builder.start(default, []);
    }

    fn search(&mut self, subject: Reg, keys: &[(i32, BlockId)], default: BlockId) {
        let test = |condition, key| Test::new(condition, Input::Reg(subject), Input::Number(key));
        if keys.len() < MANY {
            for &(key, block) in keys {
                self.leave_if(test(Condition::Eq, key), |this| this.builder.jump(block, &[]));
            }
            return self.builder.jump(default, &[]);
        }
        let span = i64::from(keys[keys.len() - 1].0) - i64::from(keys[0].0) + 1;
        if span <= SPARSENESS * keys.len() as i64 {
            return self.jump_table(subject, keys, span as i32, default);
        }
        let (low, high) = keys.split_at(keys.len() / 2);
        self.leave_if(test(Condition::Lt, high[0].0), |this| this.search(subject, low, default));
        self.search(subject, high, default);
    }

    fn jump_table(&mut self, subject: Reg, keys: &[(i32, BlockId)], span: i32, default: BlockId) {
        let first = keys[0].0;
        let index = self.add_number(subject, first.wrapping_neg());
        let outside = Test::new(Condition::GeU, Input::Reg(index), Input::Number(span));
        self.leave_if(outside, |this| this.builder.jump(default, &[]));

        let mut entries = vec![default; span as usize];
        for &(key, block) in keys {
            entries[(key - first) as usize] = block;
        }
        // Each destination is reached through a block of its own, where the allocator can put moves.
        let (mut destinations, mut places) = (Vec::new(), FxHashMap::default());
        let mut place = |block| {
            *places.entry(block).or_insert_with(|| {
                destinations.push(block);
                destinations.len() - 1
            })
        };
        let table = self.program.symbols.local();
        self.program.tables.insert(table, entries.into_iter().map(&mut place).collect());
        let edges: Vec<BlockId> = destinations.iter().map(|_| self.builder.block()).collect();

        let start = self.builder.pure(Pure::Address(table), RegClass::Int, &[]);
        let offset = self.builder.immediate("slli", index, 3);
        let entry = self.builder.int("add", &[offset, start]);
        let address = self.builder.load(RegClass::Int, Width::Double, (entry, 0));
        self.builder.end(Kind::JumpTable(table), &[address], &edges);
        for (edge, destination) in edges.into_iter().zip(destinations) {
            self.builder.start(edge, []);
            self.builder.jump(destination, &[]);
        }
    }
}
