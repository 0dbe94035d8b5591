//! The module that is being built, and the work that is still to do.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::instance::Instance;
use super::limits::Limits;
use super::shapes::Shapes;
use super::usage::Usage;
use crate::ir;
use crate::source::{FileId, Files, Span};
use crate::types::typed::{GlobalId, Program};

/// What the functions of a program share while they are lowered.
pub struct Lowering<'a> {
    pub program: &'a Program,
    pub files: &'a Files,
    pub usage: &'a Usage<'a>,
    pub module: ir::Module,
    pub shapes: Shapes<'a>,
    pub limits: Limits,
    /// How many expressions have been lowered as copies of the program's own `#inline` functions.
    pub expanded_expressions: usize,
    instances: FxHashMap<Instance, ir::Func>,
    /// Instances that have no body yet, each with the place that first asked for it.
    pub pending: VecDeque<(ir::Func, Instance, Span)>,
    /// The shape of the record that a local function with many captures takes.
    pub environments: FxHashMap<Instance, ir::Shape>,
    globals: FxHashMap<GlobalId, ir::Global>,
    imports: FxHashMap<String, ir::Import>,
    messages: FxHashMap<&'a str, ir::Message>,
}

impl<'a> Lowering<'a> {
    pub fn new(program: &'a Program, files: &'a Files, usage: &'a Usage<'a>) -> Self {
        Lowering {
            program,
            files,
            usage,
            module: ir::Module {
                file: files[FileId::MAIN].name().into(),
                proper_tail_calls: program.proper_tail_calls,
                ..Default::default()
            },
            shapes: Shapes::new(program),
            limits: Limits::default(),
            expanded_expressions: 0,
            instances: FxHashMap::default(),
            pending: VecDeque::new(),
            environments: FxHashMap::default(),
            globals: FxHashMap::default(),
            imports: FxHashMap::default(),
            messages: FxHashMap::default(),
        }
    }

    pub fn func(&mut self, instance: Instance, span: Span) -> ir::Func {
        *self.instances.entry(instance).or_insert_with_key(|instance| {
            let func = self.module.functions.push(ir::Function::default());
            self.pending.push_back((func, instance.clone(), span));
            func
        })
    }

    pub fn global(&mut self, id: GlobalId, ty: ir::Type) -> ir::Global {
        *self.globals.entry(id).or_insert_with(|| {
            let name = self.program.globals[id].name.clone();
            self.module.globals.push(ir::GlobalData { name, initial: ir::Operand::placeholder(ty) })
        })
    }

    pub fn import(&mut self, name: &str, signature: ir::Signature, pure: bool) -> ir::Import {
        *self.imports.entry(format!("minimbt_{name}")).or_insert_with_key(|name| {
            self.module.imports.push(ir::ImportData { name: name.clone(), signature, pure })
        })
    }

    pub fn message(&mut self, text: &'a str) -> ir::Message {
        *self.messages.entry(text).or_insert_with(|| self.module.messages.push(text.into()))
    }
}
