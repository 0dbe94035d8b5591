//! What code reads, writes and lets the user see: alias analysis by shape and field
//! (Diwan, McKinley and Moss, "Type-Based Alias Analysis").

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::call_graph::CallGraph;
use super::unset;
use crate::ir::*;

/// An abstract location: a part of memory that overlaps no other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Location {
    Field(Shape, u32, u32),
    Elements(Shape),
    Global(Global),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// The location that an operation reads or writes.
pub fn access(function: &Function, op: Op, args: &[Operand]) -> Option<(Access, Location)> {
    let shape = || subject_shape(function, args);
    Some(match op {
        Op::Get { variant, field } => (Access::Read, Location::Field(shape(), variant, field)),
        Op::Set { variant, field } => (Access::Write, Location::Field(shape(), variant, field)),
        Op::Load => (Access::Read, Location::Elements(shape())),
        Op::Store => (Access::Write, Location::Elements(shape())),
        Op::GetGlobal(global) => (Access::Read, Location::Global(global)),
        Op::SetGlobal(global) => (Access::Write, Location::Global(global)),
        _ => return None,
    })
}

/// The shape of the data or array that an operation with these arguments looks into.
pub fn subject_shape(function: &Function, args: &[Operand]) -> Shape {
    function.type_of(*args.first().expect("the operation has a subject")).shape()
}

/// The operation that reads what this one writes. It takes the same arguments, less the last.
pub fn reader(write: Op) -> Op {
    match write {
        Op::Set { variant, field } => Op::Get { variant, field },
        Op::Store => Op::Load,
        Op::SetGlobal(global) => Op::GetGlobal(global),
        read => read,
    }
}

/// A set of locations. Each location that is ever written has a bit, which in a large program it shares
/// with others; that keeps the analysis linear, and errs on the safe side.
pub type Locations = u128;

#[derive(Clone, Copy, Default)]
pub struct Effect {
    pub reads: Locations,
    pub writes: Locations,
    /// It may do input or output, fail, or run for ever.
    pub observable: bool,
    /// It may loop or recurse, and so allocate any amount.
    pub unbounded: bool,
}

impl Effect {
    const ANYTHING: Effect = Effect { reads: !0, writes: !0, observable: true, unbounded: true };
    const REPETITION: Effect = Effect { reads: 0, writes: 0, observable: true, unbounded: true };

    pub fn is_removable(self) -> bool {
        self.writes == 0 && !self.observable
    }
}

impl std::ops::BitOrAssign for Effect {
    fn bitor_assign(&mut self, other: Effect) {
        self.reads |= other.reads;
        self.writes |= other.writes;
        self.observable |= other.observable;
        self.unbounded |= other.unbounded;
    }
}

pub struct Effects {
    bits: FxHashMap<Location, Locations>,
    functions: SecondaryMap<Func, Effect>,
    pure_imports: PrimaryMap<Import, bool>,
    /// Shapes whose references may be placeholders, which must not be looked at.
    nullable: EntitySet<Shape>,
    /// Globals whose reference may still be a placeholder while code that mentions them runs. Since none
    /// is read on speculation, that placeholder goes nowhere, and its shape need not count as nullable.
    set_late: EntitySet<Global>,
    variant_counts: PrimaryMap<Shape, u32>,
}

impl Effects {
    pub fn new(module: &Module) -> Effects {
        let mut effects = Effects {
            bits: FxHashMap::default(),
            functions: SecondaryMap::with_default(Effect::ANYTHING),
            pure_imports: module.imports.values().map(|import| import.pure).collect(),
            nullable: EntitySet::new(),
            set_late: unset::references(module),
            variant_counts: module.shapes.values().map(|shape| shape.variants().len() as u32).collect(),
        };
        for function in module.functions.values() {
            function.body.each_body(&mut |body| effects.survey(function, body));
        }
        let graph = CallGraph::new(module);
        for group in &graph.groups {
            for &func in group {
                effects.functions[func] = Effect::default();
            }
            let mut effect =
                if graph.recursive.contains(group[0]) { Effect::REPETITION } else { Effect::default() };
            for &func in group {
                effect |= effects.of_body(&module.functions[func], &module.functions[func].body);
            }
            for &func in group {
                effects.functions[func] = effect;
            }
        }
        effects
    }

    fn survey(&mut self, function: &Function, body: &Body) {
        for stmt in &body.stmts {
            if let Some((Access::Write, location)) = stmt.op().and_then(|op| access(function, op, &stmt.args))
            {
                let next = 1 << (self.bits.len() as u32 % Locations::BITS);
                self.bits.entry(location).or_insert(next);
            }
            self.note_placeholders(&stmt.args);
        }
        self.note_placeholders(&body.exit.args);
    }

    fn note_placeholders(&mut self, args: &[Operand]) {
        for arg in args {
            if let Operand::Null(shape) = *arg {
                self.nullable.insert(shape);
            }
        }
    }

    /// The location's bit, or none when nothing writes it.
    pub fn bit(&self, location: Location) -> Locations {
        self.bits.get(&location).copied().unwrap_or(0)
    }

    pub fn variant_count(&self, shape: Shape) -> u32 {
        self.variant_counts[shape]
    }

    pub fn of_op(&self, function: &Function, op: Op, args: &[Operand]) -> Effect {
        let none = Effect::default();
        match (op, access(function, op, args)) {
            (_, Some((Access::Read, location))) => Effect { reads: self.bit(location), ..none },
            (_, Some((Access::Write, location))) => Effect { writes: self.bit(location), ..none },
            (Op::Check(_), _) => Effect { observable: true, ..none },
            (Op::CallImport(import), _) => Effect { observable: !self.pure_imports[import], ..none },
            (Op::Call(func), _) => self.functions[func],
            (Op::CallClosure, _) => Effect::ANYTHING,
            _ => none,
        }
    }

    pub fn of_body(&self, function: &Function, body: &Body) -> Effect {
        let mut effect = Effect::default();
        body.each_body(&mut |body| {
            for stmt in &body.stmts {
                match stmt.kind {
                    Kind::Op(op) => effect |= self.of_op(function, op, &stmt.args),
                    Kind::Loop(..) => effect |= Effect::REPETITION,
                    _ => {}
                }
            }
            match body.exit.to {
                Goto::TailCall(func) => effect |= self.functions[func],
                Goto::TailCallClosure => effect |= Effect::ANYTHING,
                Goto::Fail(_) => effect.observable = true,
                _ => {}
            }
        });
        effect
    }

    /// Whether the operation changes nothing, and gives the same result whenever it runs.
    pub fn is_pure(&self, function: &Function, op: Op, args: &[Operand]) -> bool {
        let effect = self.of_op(function, op, args);
        effect.is_removable() && effect.reads == 0
    }

    /// Whether the statement is a loop, or a call that may loop or recurse.
    pub fn may_run_long(&self, function: &Function, stmt: &Stmt) -> bool {
        match stmt.kind {
            Kind::Op(op) => self.of_op(function, op, &stmt.args).unbounded,
            Kind::Loop(..) => true,
            Kind::Block(..) | Kind::If(_) | Kind::Switch(_) => false,
        }
    }

    /// Whether it is harmless to run this operation where the program would not have.
    pub fn can_speculate(&self, function: &Function, op: Op, args: &[Operand]) -> bool {
        let shape = || subject_shape(function, args);
        match op {
            Op::Binary(Binary::Div | Binary::Rem) => {
                matches!(*args, [_, Operand::Int(by)] if by != 0 && by != -1)
            }
            Op::Unary(_) | Op::Binary(_) | Op::Select => true,
            Op::GetGlobal(global) => !self.set_late.contains(global),
            Op::Length | Op::Tag | Op::Is(_) => self.is_never_null(shape()),
            Op::Get { .. } => self.is_never_null(shape()) && self.variant_count(shape()) == 1,
            _ => false,
        }
    }

    /// Whether every reference of this shape can be looked at.
    pub fn is_never_null(&self, shape: Shape) -> bool {
        !self.nullable.contains(shape)
    }
}
