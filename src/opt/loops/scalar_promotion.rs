//! Scalar promotion: keeps one place in memory, such as a global or `m[i][j]`, in a variable while a loop
//! runs (Cooper and Lu, "Register Promotion in C Programs").
//!
//! ```text
//! loop { p.x = p.x + 1 }   =>   loop(x = p.x) { …; continue(x + 1) }; p.x = x
//! ```
//!
//! The loop must write its location nowhere else. If the loop does not read the location anywhere else
//! either, the writes wait until it ends; a failure ends the program, so none is missed there.
//! They do not wait where that would keep garbage: a place's old reference, or its object on a long way out.
//! The variable is made as a local cell, which scalar replacement then takes apart.

use std::mem::take;

use cranelift_entity::PrimaryMap;

use crate::ir::*;
use crate::opt::analysis::effects::{Access, Effect, Effects, Location, access, reader};
use crate::opt::analysis::exit_path;
use crate::opt::analysis::scope::Scope;
use crate::opt::edit::Writer;
use crate::opt::local::scalar_replacement;
use crate::opt::manager::Context;

/// More variables than this would not stay in registers.
const MOST_PLACES: usize = 8;
const LARGEST_LOOP: usize = 600;
/// How far before a loop to look for a use of an array's element.
const LOOK_BACK: usize = 200;

/// The operation that reads a place, and its arguments.
#[derive(Clone, PartialEq)]
struct Place {
    read: Op,
    address: Operands,
}

impl Place {
    fn of(function: &Function, stmt: &Stmt) -> Option<(Place, Access, Location)> {
        let (access, location) = access(function, stmt.op()?, &stmt.args)?;
        let address = stmt.args[..stmt.args.len() - usize::from(access == Access::Write)].into();
        Some((Place { read: reader(stmt.op()?), address }, access, location))
    }
}

pub fn run(module: &mut Module, context: &mut Context) {
    let effects = context.effects(module);
    for func in context.functions(module) {
        promote(&mut module.functions[func], &mut module.shapes, &effects);
    }
}

fn promote(function: &mut Function, shapes: &mut PrimaryMap<Shape, ShapeData>, effects: &Effects) {
    function.rewrite(|mut stmt, out| {
        if matches!(&stmt.kind, Kind::Loop(_, _, body) if body.size() <= LARGEST_LOOP) {
            for (place, ty, writes_wait) in places(&stmt, out, effects) {
                let field = Field { name: "value".into(), ty, mutable: true };
                let variants = vec![Variant { name: "Register".into(), fields: vec![field] }];
                let shape = shapes.push(ShapeData::Data { name: "Register".into(), variants });
                let first = out.op(place.read, place.address.clone(), ty);
                let cell = out.op(Op::New(0), [first], Type::Ref(shape));
                Register { place, cell, ty, writes_wait }.use_in(&mut stmt, out.function);
            }
        }
        out.stmts.push(stmt);
    });
    scalar_replacement::replace_objects(function);
}

/// The places worth a register, each with its type and whether its writes can wait.
fn places(stmt: &Stmt, before: &Writer, effects: &Effects) -> Vec<(Place, Type, bool)> {
    let (function, scope) = (&*before.function, Scope::of_loop(stmt));
    let (mut accesses, mut calls) = (Vec::new(), Effect::default());
    for body in stmt.bodies() {
        body.each_stmt(&mut |stmt| match (Place::of(function, stmt), stmt.op()) {
            (Some((place, access, location)), _) => accesses.push((place, access, location, stmt)),
            (None, Some(op)) => calls |= effects.of_op(function, op, &stmt.args),
            _ => {}
        });
    }
    let can_read_early = |place: &Place| match place.read {
        Op::Load => {
            let mut earlier =
                before.stmts.iter().rev().take(LOOK_BACK).filter_map(|stmt| Place::of(function, stmt));
            earlier.any(|(other, ..)| other == *place)
        }
        read => effects.can_speculate(function, read, &place.address),
    };
    let mut chosen: Vec<(Place, Type, bool)> = Vec::new();
    for (place, _, location, write) in accesses.iter().filter(|(_, access, ..)| *access == Access::Write) {
        let bit = effects.bit(*location);
        let neighbours = || {
            accesses.iter().filter(|(other, _, its_location, _)| its_location == location && other != place)
        };
        let is_read = accesses.iter().any(|(other, access, ..)| other == place && *access == Access::Read);
        if is_read
            && bit != 0
            && chosen.len() < MOST_PLACES
            && chosen.iter().all(|(other, ..)| other != place)
            && calls.writes & bit == 0
            && neighbours().all(|(_, access, ..)| *access == Access::Read)
            && !place.address.iter().any(|&part| scope.defines(part))
            && can_read_early(place)
        {
            let ty = function.type_of(write.stored());
            let is_private = calls.reads & bit == 0 && neighbours().next().is_none();
            let keeps_garbage = matches!(ty, Type::Ref(_)) || exit_path::is_long(function, effects, stmt);
            chosen.push((place.clone(), ty, is_private && !keeps_garbage));
        }
    }
    chosen
}

struct Register {
    place: Place,
    cell: Operand,
    ty: Type,
    writes_wait: bool,
}

const GET: Op = Op::Get { variant: 0, field: 0 };
const SET: Op = Op::Set { variant: 0, field: 0 };

impl Register {
    fn use_in(&self, stmt: &mut Stmt, function: &mut Function) {
        let (scope, mut ways_out) = (Scope::of_loop(stmt), Vec::from_iter(stmt.label().map(Goto::Break)));
        for body in stmt.bodies() {
            body.each_exit(&mut |exit| ways_out.extend(scope.is_left_by(exit.to).then_some(exit.to)));
        }
        for body in stmt.bodies_mut() {
            body.each_body_mut(&mut |body| {
                let mut out = Writer::new(function, body.exit.site);
                for stmt in take(&mut body.stmts) {
                    self.redirect(stmt, &mut out);
                }
                if self.writes_wait && ways_out.contains(&body.exit.to) {
                    let last = out.op(GET, [self.cell], self.ty);
                    out.push(self.writer(), self.place.address.iter().copied().chain([last]), &[]);
                }
                body.stmts = out.stmts;
            });
        }
    }

    fn redirect(&self, stmt: Stmt, out: &mut Writer) {
        match Place::of(out.function, &stmt).filter(|(place, ..)| *place == self.place) {
            Some((_, Access::Read, _)) => {
                out.stmts.push(Stmt::new(stmt.results, GET, [self.cell], stmt.site))
            }
            Some((_, Access::Write, _)) => {
                out.push(SET, [self.cell, stmt.stored()], &[]);
                out.stmts.extend((!self.writes_wait).then_some(stmt));
            }
            None => out.stmts.push(stmt),
        }
    }

    fn writer(&self) -> Op {
        match self.place.read {
            Op::Get { variant, field } => Op::Set { variant, field },
            Op::GetGlobal(global) => Op::SetGlobal(global),
            _ => Op::Store,
        }
    }
}
