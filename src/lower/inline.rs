//! Expands `#inline` functions: the body takes the place of the call, with the arguments as its variables.
//!
//! The attribute never changes what a program does, so where a copy would be endless or too large,
//! the call stays a call.

use super::builder::{Builder, Flow};
use super::frame::{Destination, Frame};
use super::instance::{Code, Instance};
use crate::ir::Exit;
use crate::types::typed::{ExprId, ExprKind, FunctionId, Inlining};

/// Copies nest no deeper than this in other copies, so that passes can still recurse over the code.
const DEEPEST: usize = 100;

/// A few lines can ask for exponentially many copies. The library asks for none.
const MOST_EXPRESSIONS: usize = 100_000;

impl Builder<'_, '_> {
    /// The function to expand for a call of this callee, if there is one.
    pub fn inline_function(&self, callee: ExprId) -> Option<FunctionId> {
        let ExprKind::Function(id, _) = self.program.exprs[callee].kind else { return None };
        let function = &self.program.functions[id];
        let mut frames = self.callers.iter().chain([&self.frame]);
        // A copy inside the function itself would share its variables.
        let is_within = |frame: &Frame| match frame.instance.code {
            Code::Local(local) => {
                self.program.locals[local].span.overlaps(self.program.exprs[function.lambda.body].span)
            }
            code => code == Code::TopLevel(id),
        };
        let may_expand = function.inlining == Inlining::Always
            && frames.clone().nth(1).is_none_or(|first_copy| self.depth - first_copy.depth < DEEPEST)
            && !frames.any(is_within)
            && (self.shared.expanded_expressions < MOST_EXPRESSIONS || self.is_library(id));
        may_expand.then_some(id)
    }

    pub fn expand(
        &mut self,
        id: FunctionId,
        callee: ExprId,
        arguments: &[ExprId],
        to: &Destination,
    ) -> Flow<Exit> {
        let function = &self.program.functions[id];
        self.shared.limits.params(arguments.len(), function.span);
        let values = arguments.iter().map(|&argument| self.value(argument)).collect::<Flow<Vec<_>>>()?;
        let instance = Instance { code: Code::TopLevel(id), types: self.type_arguments_of(callee) };
        let mut frame = Frame::new(instance, function.name.as_str().into(), to.clone(), self.depth);
        // The library has no frame of its own in a backtrace, so its failures point at the caller's line.
        let is_library = self.is_library(id);
        if is_library {
            (frame.name, frame.inlined_at) = (self.frame.name.clone(), self.frame.inlined_at);
            frame.sites = std::mem::take(&mut self.frame.sites);
        } else {
            frame.inlined_at = self.site();
        }
        self.callers.push(std::mem::replace(&mut self.frame, frame));
        for (&param, value) in function.lambda.params.iter().zip(values) {
            self.declare(param, value);
        }
        let exit = self.deliver(function.lambda.body, to);
        let frame = std::mem::replace(&mut self.frame, self.callers.pop().expect("it was pushed above"));
        if is_library {
            self.frame.sites = frame.sites;
        }
        exit
    }

    pub fn is_library(&self, function: FunctionId) -> bool {
        self.shared.files.is_library(self.program.functions[function].span.file)
    }
}
