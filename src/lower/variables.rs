//! Where variables live. Most are plain values; one that functions share and assign is in a cell.
//! A local function takes what it captures as leading parameters.

use super::builder::{Builder, Outcome};
use super::instance::{Code, Instance};
use super::usage::LocalFunction;
use crate::ir::{self, Op, Operand, Operands};
use crate::types::typed::{GlobalId, Lambda, LocalId};

impl<'a> Builder<'a, '_> {
    pub fn declare(&mut self, local: LocalId, value: Outcome) {
        let Some(mut value) = value else { return };
        if self.shared.usage.has_cell(local) {
            let cell = self.shared.shapes.cell(self.function.type_of(value));
            value = self.compute(Op::New(0), [value], ir::Type::Ref(cell));
        }
        self.variables.set(local, value);
    }

    pub fn read(&mut self, local: LocalId) -> Outcome {
        let ty = self.represent(self.program.locals[local].ty)?;
        let slot = self.slot(local)?;
        let in_cell = self.shared.usage.has_cell(local);
        Some(if in_cell { self.compute(Op::Get { variant: 0, field: 0 }, [slot], ty) } else { slot })
    }

    pub fn assign(&mut self, local: LocalId, value: Outcome) {
        let Some(value) = value else { return };
        if self.shared.usage.has_cell(local) {
            let cell = self.slot(local);
            self.effect(Op::Set { variant: 0, field: 0 }, cell.into_iter().chain([value]));
        } else {
            self.variables.set(local, value);
        }
    }

    pub fn set_global(&mut self, id: GlobalId, value: Outcome) {
        if let Some(value) = value {
            let global = self.shared.global(id, self.function.type_of(value));
            self.effect(Op::SetGlobal(global), [value]);
        }
    }

    /// What stands for a name here: a value, a cell, or a function's record of captures.
    fn slot(&mut self, local: LocalId) -> Outcome {
        self.variables.get(local).or_else(|| {
            let &(record, field, ty) = self.packed.get(&local)?;
            Some(self.compute(Op::Get { variant: 0, field }, [record], ty))
        })
    }

    fn slots(&mut self, locals: &[LocalId]) -> Operands {
        locals.iter().filter_map(|&local| self.slot(local)).collect()
    }

    fn slot_type(&mut self, local: LocalId) -> Option<ir::Type> {
        if self.shared.usage.functions.contains_key(&local) {
            return Some(self.record_type(local));
        }
        let ty = self.represent(self.program.locals[local].ty)?;
        Some(if self.shared.usage.has_cell(local) { ir::Type::Ref(self.shared.shapes.cell(ty)) } else { ty })
    }

    pub fn local_instance(&self, function: LocalId) -> Instance {
        Instance { code: Code::Local(function), types: self.frame.instance.types.clone() }
    }

    /// The arguments that come before a local function's own.
    pub fn captures(&mut self, function: LocalId) -> Operands {
        let usage = self.shared.usage;
        self.slots(&usage.functions[&function].captures.leading)
    }

    /// Defining a local function costs nothing, unless its captures go in a record.
    pub fn define_function(&mut self, function: LocalId) {
        let usage = self.shared.usage;
        let packed = &usage.functions[&function].captures.packed;
        if !packed.is_empty() {
            self.shared.limits.captures(packed.len(), self.program.locals[function].span);
            let (ty, fields) = (self.record_type(function), self.slots(packed));
            let record = self.construct(ty, 0, fields);
            self.variables.set(function, record);
        }
    }

    /// Adds the leading parameters of the local function that is being built.
    pub fn receive_captures(&mut self, function: LocalId) -> &'a Lambda {
        let usage = self.shared.usage;
        let LocalFunction { lambda, captures } = &usage.functions[&function];
        for (local, ty) in self.typed_slots(&captures.leading) {
            let param = self.param(ty);
            self.variables.set(local, param);
        }
        for (field, (local, ty)) in (0..).zip(self.typed_slots(&captures.packed)) {
            self.packed.insert(local, (Operand::Value(self.function.params[0]), field, ty));
        }
        lambda
    }

    fn typed_slots(&mut self, locals: &[LocalId]) -> Vec<(LocalId, ir::Type)> {
        locals.iter().filter_map(|&local| Some((local, self.slot_type(local)?))).collect()
    }

    fn record_type(&mut self, function: LocalId) -> ir::Type {
        let instance = self.local_instance(function);
        if let Some(&shape) = self.shared.environments.get(&instance) {
            return ir::Type::Ref(shape);
        }
        let (usage, locals) = (self.shared.usage, &self.program.locals);
        let field =
            |(local, ty): (LocalId, _)| ir::Field { name: locals[local].name.clone(), ty, mutable: false };
        let fields =
            self.typed_slots(&usage.functions[&function].captures.packed).into_iter().map(field).collect();
        let shape = self.shared.shapes.environment(&locals[function].name, fields);
        self.shared.environments.insert(instance, shape);
        ir::Type::Ref(shape)
    }
}
