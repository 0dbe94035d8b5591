//! Translates a function, keeping the IR's control as it is: labelled blocks, loops and jumps.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::operation::{self, checked_load, effect, is_lazy};
use super::pending::{Effect, Pending};
use super::scope::Scope;
use super::switch::switch;
use super::tree::{Expr, Jump, Local, Node, Stmt, word};
use super::uses::{Uses, checked_by, mentioned};
use super::variables::{Variables, assign_at_once, local};
use super::{flatten, structure};
use crate::ir::{self, Body, Exit, Function, Goto, Kind, Label, Op, Operand, Type, Value};

/// An expression with more nodes than this gets a name. That keeps lines short and parsers shallow.
const MAX_NESTED: usize = 18;

/// The statements of the function's body.
pub fn translate(scope: &mut Scope, function: &Function) -> Vec<Stmt> {
    let mut translator = Translator {
        scope,
        function,
        uses: Uses::new(function),
        variables: Variables::new(function),
        regions: SecondaryMap::new(),
        pending: Pending::default(),
        locals: function.values.len() as u32,
        out: Vec::new(),
    };
    let body = translator.body(&function.body);
    structure::recover(flatten::if_too_deep(body, translator.new_local(), Label::new(function.labels.len())))
}

struct Translator<'a, 'm> {
    scope: &'a mut Scope<'m>,
    function: &'a Function,
    uses: Uses,
    variables: Variables,
    regions: SecondaryMap<Label, Option<&'a ir::Stmt>>,
    pending: Pending,
    locals: u32,
    out: Vec<Stmt>,
}

impl<'a> Translator<'a, '_> {
    fn new_local(&mut self) -> Local {
        self.locals += 1;
        Local(self.locals - 1)
    }

    /// Names whatever is still waiting, because something is about to happen after it.
    fn flush(&mut self) {
        self.out.extend(self.pending.drain().map(|(local, expr)| Stmt::Declare("const", local, Some(expr))));
    }

    fn emit(&mut self, stmt: Stmt) {
        self.flush();
        self.out.push(stmt);
    }

    /// The operands as expressions to evaluate from left to right, and their effect.
    fn operands(&mut self, operands: &[Operand], at_most: Effect) -> (Vec<Expr>, Effect) {
        let (mut total, mut needs_name) = (Effect::None, false);
        let mut exprs = Vec::with_capacity(operands.len());
        for &operand in operands.iter().rev() {
            exprs.push(match operand.value() {
                None => self.scope.constant(operand),
                Some(value) => match self.pending.take(local(value), at_most) {
                    Some((expr, effect)) => {
                        total = total.max(effect);
                        expr
                    }
                    None => {
                        needs_name |= self.pending.holds(local(value));
                        self.variables.of(value).into()
                    }
                },
            });
        }
        if needs_name {
            self.flush();
        }
        exprs.reverse();
        (exprs, total)
    }

    fn operand(&mut self, stmt: &ir::Stmt) -> Expr {
        self.operands(&stmt.args, Effect::Acts).0.remove(0).at(stmt.site)
    }

    /// A closure is called by its name, so that the engine reports the call where we recorded it.
    fn call_operands(&mut self, op: Op, operands: &[Operand]) -> (Vec<Expr>, Effect) {
        if op == Op::CallClosure && operands[0].value().is_some_and(|it| self.pending.holds(local(it))) {
            let (args, effect) = self.operands(&operands[1..], Effect::Acts);
            self.flush();
            return (self.operands(&operands[..1], Effect::Acts).0.into_iter().chain(args).collect(), effect);
        }
        self.operands(operands, if is_lazy(op) { Effect::Reads } else { Effect::Acts })
    }

    fn body(&mut self, body: &'a Body) -> Vec<Stmt> {
        self.flush();
        let outer = std::mem::take(&mut self.out);
        for (index, stmt) in body.stmts.iter().enumerate() {
            if let Some(check) = checked_by(self.function, &body.stmts, index) {
                let mut args = self.operands(&stmt.args, Effect::Acts).0;
                let element = checked_load(self.scope, args.remove(0), args.remove(0), check.site);
                self.define(stmt, element, Effect::Acts);
            } else if !self.uses.is_dead(stmt) && checked_by(self.function, &body.stmts, index + 1).is_none()
            {
                self.stmt(stmt);
            }
        }
        self.exit(&body.exit);
        std::mem::replace(&mut self.out, outer)
    }

    fn stmt(&mut self, stmt: &'a ir::Stmt) {
        let translated = match &stmt.kind {
            &Kind::Op(op) => {
                let (args, inherited) = self.call_operands(op, mentioned(stmt));
                match operation::translate(self.scope, self.function, op, stmt, args) {
                    Stmt::Do(expr) => return self.define(stmt, expr, effect(op).max(inherited)),
                    other => other,
                }
            }
            Kind::Block(label, body) => {
                self.open(*label, stmt);
                Stmt::Block(*label, self.body(body))
            }
            Kind::Loop(label, params, body) => {
                let firsts = self.operands(&stmt.args, Effect::Acts).0;
                for (&param, first) in params.iter().zip(firsts) {
                    self.emit(Stmt::Declare("let", local(param), Some(first)));
                }
                self.open(*label, stmt);
                Stmt::While(*label, None, self.body(body))
            }
            Kind::If(body) => Stmt::If(self.operand(stmt).truth(), self.body(body), Vec::new()),
            Kind::Switch(cases) => {
                let subject = self.operand(stmt);
                switch(subject, cases.iter().map(|(keys, body)| (keys.clone(), self.body(body))).collect())
            }
        };
        self.emit(translated);
    }

    fn open(&mut self, label: Label, region: &'a ir::Stmt) {
        self.regions[label] = Some(region);
        for &result in &region.results {
            if self.variables.of(result) == local(result) {
                self.emit(Stmt::Declare("let", local(result), None));
            }
        }
    }

    /// Makes the expression the statement's first result. Any others are waiting where a call left them.
    fn define(&mut self, stmt: &ir::Stmt, expr: Expr, effect: Effect) {
        match stmt.results.first().map(|&first| (local(first), self.uses.of(first))) {
            None | Some((_, 0)) => self.emit(Stmt::Do(expr)),
            Some((first, 1))
                if stmt.results.len() == 1 && expr.size() <= MAX_NESTED && !self.pending.is_full() =>
            {
                self.pending.push(first, expr, effect);
            }
            Some((first, _)) => self.emit(Stmt::Declare("const", first, Some(expr))),
        }
        let types: Vec<_> = stmt.results.iter().map(|&result| self.function.values[result]).collect();
        for (&result, place) in stmt.results.iter().skip(1).zip(self.scope.extra_results(&types)) {
            if self.uses.of(result) > 0 {
                self.emit(Stmt::Declare("const", local(result), Some(place.clone())));
            }
            // The place lasts as long as the program, and would keep the object alive.
            if matches!(self.function.values[result], Type::Ref(_)) {
                self.emit(Stmt::Assign(place, word("null")));
            }
        }
    }

    fn exit(&mut self, exit: &Exit) {
        let region = |label| self.regions[label].expect("a jump is inside its region");
        let stmt = match exit.to {
            Goto::Break(label) => {
                self.assign(&region(label).results, exit);
                Stmt::Jump(Jump::Break(label))
            }
            Goto::Continue(label) => {
                self.assign(region(label).params(), exit);
                Stmt::Jump(Jump::Continue(label))
            }
            Goto::Return if exit.args.is_empty() => Stmt::Jump(Jump::Leave),
            Goto::Return => {
                // A call among several results could overwrite the ones already handed over.
                let at_most = if exit.args.len() == 1 { Effect::Acts } else { Effect::Reads };
                let mut results = self.operands(&exit.args, at_most).0;
                let places = self.scope.extra_results(&self.function.results);
                for (place, extra) in places.into_iter().zip(results.split_off(1)) {
                    self.emit(Stmt::Assign(place, extra));
                }
                Stmt::Return(results.remove(0))
            }
            Goto::TailCall(func) => {
                let args = self.operands(&exit.args, Effect::Acts).0;
                self.tail_call(word(&self.scope.functions[func]).call(args).at(exit.site))
            }
            Goto::TailCallClosure => {
                let mut args = self.call_operands(Op::CallClosure, &exit.args).0;
                self.tail_call(args.remove(0).call(args).at(exit.site))
            }
            Goto::Fail(message) => {
                Stmt::Throw(self.scope.failure(&self.scope.module.messages[message], exit.site))
            }
            Goto::Unreachable => Stmt::Jump(Jump::Leave),
        };
        self.emit(stmt);
    }

    fn tail_call(&mut self, call: Expr) -> Stmt {
        if !self.function.results.is_empty() {
            return Stmt::Return(call);
        }
        self.emit(Stmt::Do(call));
        Stmt::Jump(Jump::Leave)
    }

    /// Assigns a jump's arguments to the variables, all at once.
    fn assign(&mut self, variables: &[Value], exit: &Exit) {
        let (values, effect) = self.operands(&exit.args, Effect::Acts);
        let moves = variables.iter().map(|&variable| self.variables.of(variable)).zip(values);
        let moves = moves.filter(|(to, value)| value.node != Node::Local(*to)).collect();
        for stmt in assign_at_once(moves, effect < Effect::Acts, || self.new_local()) {
            self.emit(stmt);
        }
    }
}
