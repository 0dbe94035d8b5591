//! The function that is being built, and the ways to add code to it.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::frame::{Destination, Frame};
use super::instance::Instance;
use super::scoped::Scoped;
use super::shared::Lowering;
use crate::ir::{self, Binary, Body, Exit, Goto, Kind, Op, Operand, Stmt};
use crate::source::{Position, Span};
use crate::types::typed::{LocalId, Program, Type};

/// Code either goes on, or has left its body through an exit. What would follow an exit is dead,
/// and `?` skips it.
pub type Flow<T = ()> = Result<T, Exit>;

/// The value of an expression. One of type Unit has none.
pub type Outcome = Option<Operand>;

pub struct Builder<'a, 'b> {
    pub program: &'a Program,
    pub shared: &'b mut Lowering<'a>,
    pub function: ir::Function,
    pub frame: Frame,
    /// The frames that inline calls have left, from the outermost in.
    pub callers: Vec<Frame>,
    /// The place in the source that new code belongs to. It is empty where the library is not inlined.
    pub span: Span,
    /// How deep in the tree the expression being lowered is.
    pub depth: usize,
    /// Each variable's current value or its cell, and each local function's record of captures.
    pub variables: Scoped<LocalId, Operand>,
    /// The captures that came in a record: each one's record, position and type.
    pub packed: FxHashMap<LocalId, (Operand, u32, ir::Type)>,
    /// The fields that patterns have read so far, by data, variant and field.
    pub projections: Scoped<(Operand, usize, usize), Operand>,
    /// The blocks and loops that something breaks out of.
    pub broken: EntitySet<ir::Label>,
    stmts: Vec<Stmt>,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub fn new(shared: &'b mut Lowering<'a>, instance: Instance, name: &str) -> Self {
        Builder {
            program: shared.program,
            shared,
            function: ir::Function { name: name.into(), ..Default::default() },
            frame: Frame::new(instance, name.into(), Destination::Return, 0),
            callers: Vec::new(),
            span: Span::default(),
            depth: 0,
            variables: Scoped::new(),
            packed: FxHashMap::default(),
            projections: Scoped::new(),
            broken: EntitySet::new(),
            stmts: Vec::new(),
        }
    }

    pub fn param(&mut self, ty: ir::Type) -> Operand {
        let value = self.function.new_value(ty);
        self.function.params.push(value);
        value.into()
    }

    /// A type of the source, as it is in this instance.
    pub fn concrete(&mut self, ty: Type) -> Type {
        let types = &mut self.shared.shapes.types;
        if !types.is_generic(ty) {
            return ty;
        }
        *self.frame.substituted.entry(ty).or_insert_with(|| types.substitute(ty, &self.frame.instance.types))
    }

    pub fn represent(&mut self, ty: Type) -> Option<ir::Type> {
        let ty = self.concrete(ty);
        self.shared.shapes.represent(ty, self.span)
    }

    /// Runs `build` with new code belonging to another place in the source. Code of the library stays
    /// at the place that called it.
    pub fn at<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.span;
        if span != Span::default() && !self.shared.files.is_library(span.file) {
            self.span = span;
        }
        let built = build(self);
        self.span = outer;
        built
    }

    pub fn site(&mut self) -> Option<ir::Site> {
        if self.span == Span::default() {
            return None;
        }
        let Frame { sites, name, inlined_at, .. } = &mut self.frame;
        Some(*sites.entry(self.span.at_start()).or_insert_with(|| {
            let Position { line, column } = self.shared.files[self.span.file].position(self.span.start);
            let (function, file) = (name.clone(), self.span.file);
            self.shared.module.sites.push(ir::SiteData {
                function,
                file,
                line,
                column,
                inlined_at: *inlined_at,
            })
        }))
    }

    /// Collects the code that `build` adds into a body. What it learns is forgotten afterwards.
    pub fn body(&mut self, build: impl FnOnce(&mut Self) -> Flow<Exit>) -> Body {
        let outer = std::mem::take(&mut self.stmts);
        let marks = (self.variables.mark(), self.projections.mark());
        let (Ok(exit) | Err(exit)) = build(self);
        self.variables.rewind(marks.0);
        self.projections.rewind(marks.1);
        Body::new(std::mem::replace(&mut self.stmts, outer), exit)
    }

    pub fn push(&mut self, results: ir::Values, kind: Kind, args: impl IntoIterator<Item = Operand>) {
        let site = self.site();
        self.stmts.push(Stmt::new(results, kind, args, site));
    }

    pub fn exit(&mut self, to: Goto, args: impl IntoIterator<Item = Operand>) -> Exit {
        Exit::new(to, args, self.site())
    }

    pub fn fail(&mut self, message: &'a str) -> Exit {
        let message = self.shared.message(message);
        self.exit(Goto::Fail(message), [])
    }

    pub fn effect(&mut self, op: Op, args: impl IntoIterator<Item = Operand>) {
        self.push(ir::Values::new(), op.into(), args);
    }

    pub fn compute(&mut self, op: Op, args: impl IntoIterator<Item = Operand>, ty: ir::Type) -> Operand {
        let result = self.function.new_value(ty);
        self.push([result].into_iter().collect(), op.into(), args);
        result.into()
    }

    /// An operation whose result may be Unit.
    pub fn perform(&mut self, op: Op, args: ir::Operands, ty: Option<ir::Type>) -> Outcome {
        let result = ty.map(|ty| self.function.new_value(ty));
        self.push(result.into_iter().collect(), op.into(), args);
        result.map(Operand::from)
    }

    pub fn binary(&mut self, op: Binary, left: Operand, right: Operand) -> Operand {
        let ty = if op.takes_doubles() && !op.is_comparison() { ir::Type::Double } else { ir::Type::Int };
        self.compute(Op::Binary(op), [left, right], ty)
    }

    pub fn not(&mut self, condition: Operand) -> Operand {
        self.binary(Binary::Eq, condition, Operand::Int(0))
    }

    /// New data. Without fields it is a constant.
    pub fn construct(&mut self, ty: ir::Type, variant: usize, fields: ir::Operands) -> Operand {
        match ty {
            ir::Type::Ref(shape) if fields.is_empty() => Operand::Variant(shape, variant as u32),
            ir::Type::Ref(_) => self.compute(Op::New(variant as u32), fields, ty),
            _ => Operand::Int(variant as i32),
        }
    }

    /// Leaves through the code that `build` adds if the condition holds, and otherwise goes on.
    pub fn leave_if(&mut self, condition: Operand, build: impl FnOnce(&mut Self) -> Flow<Exit>) {
        let body = self.body(build);
        self.push(ir::Values::new(), Kind::If(Box::new(body)), [condition]);
    }
}
