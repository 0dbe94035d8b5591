//! From the typed tree to the IR: generics, closures, variables and patterns go away here.
//!
//! Functions are lowered on demand, starting from the entry, once for each list of type arguments
//! that they are used at. What the program never mentions is never lowered.

mod builder;
mod calls;
mod control;
mod decision;
mod decision_graph;
mod expr;
mod inline;
mod limits;
mod matching;
mod remainder;
mod scoped;
mod shapes;
#[cfg(test)]
mod tests;
mod usage;
mod variables;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::ir;
use crate::source::{FileId, Files, Span};
use crate::types::typed::{Builtin, ExternId, FunctionId, GlobalId, LocalId, Program, Type};
use builder::Builder;
use limits::Limits;
use shapes::Shapes;
use usage::Usage;

/// Lowers a checked program. It fails only on one that is too large for the targets.
pub fn program(program: &Program, files: &Files) -> Result<ir::Module, Diagnostic> {
    let mut lowering = Lowering {
        program,
        files,
        usage: &Usage::of(program),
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
    };
    lowering.module.entry =
        lowering.func(Instance { code: Code::Startup, types: Rc::new([]) }, Span::default());
    while let Some((func, instance, span)) = lowering.pending.pop_front() {
        lowering.module.functions[func] = Builder::function(&mut lowering, instance, span);
        lowering.limits.verdict()?;
    }
    let module = ir::Module { shapes: lowering.shapes.finish()?, ..lowering.module };
    debug_assert_eq!(ir::verify(&module), Ok(()));
    Ok(module)
}

/// Something that becomes a function of the IR.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Code {
    /// Initialises the globals, then runs `main`.
    Startup,
    TopLevel(FunctionId),
    Local(LocalId),
    /// A builtin or an extern needs a function only where it is used as a value.
    Builtin(Builtin),
    Extern(ExternId),
    /// `%` on doubles.
    Remainder,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Instance {
    code: Code,
    /// The type arguments of the top-level function that the code is in.
    types: Rc<[Type]>,
}

/// What the functions of a program share while they are lowered.
struct Lowering<'a> {
    program: &'a Program,
    files: &'a Files,
    usage: &'a Usage<'a>,
    module: ir::Module,
    shapes: Shapes<'a>,
    limits: Limits,
    /// How many expressions have been lowered as copies of the program's own `#inline` functions.
    expanded_expressions: usize,
    instances: FxHashMap<Instance, ir::Func>,
    /// Instances that have no body yet, each with the place that first asked for it.
    pending: VecDeque<(ir::Func, Instance, Span)>,
    /// The shape of the record that a local function with many captures takes.
    environments: FxHashMap<Instance, ir::Shape>,
    globals: FxHashMap<GlobalId, ir::Global>,
    imports: FxHashMap<String, ir::Import>,
    messages: FxHashMap<&'a str, ir::Message>,
}

impl<'a> Lowering<'a> {
    fn func(&mut self, instance: Instance, span: Span) -> ir::Func {
        *self.instances.entry(instance).or_insert_with_key(|instance| {
            let func = self.module.functions.push(ir::Function::default());
            self.pending.push_back((func, instance.clone(), span));
            func
        })
    }

    fn global(&mut self, id: GlobalId, ty: ir::Type) -> ir::Global {
        *self.globals.entry(id).or_insert_with(|| {
            let name = self.program.globals[id].name.clone();
            self.module.globals.push(ir::GlobalData { name, initial: ir::Operand::placeholder(ty) })
        })
    }

    fn import(&mut self, name: &str, signature: ir::Signature, pure: bool) -> ir::Import {
        *self.imports.entry(format!("minimbt_{name}")).or_insert_with_key(|name| {
            self.module.imports.push(ir::ImportData { name: name.clone(), signature, pure })
        })
    }

    fn message(&mut self, text: &'a str) -> ir::Message {
        *self.messages.entry(text).or_insert_with(|| self.module.messages.push(text.into()))
    }
}
