//! Ways to visit the code of a function.

use petgraph::graphmap::DiGraphMap;

use super::{Body, Exit, Func, Goto, Kind, Label, Module, Op, Operand, Stmt, Value};

impl Stmt {
    /// The bodies directly inside this statement.
    pub fn bodies(&self) -> impl DoubleEndedIterator<Item = &Body> {
        let (one, cases) = match &self.kind {
            Kind::Op(_) => (None, &[][..]),
            Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => (Some(&**body), &[][..]),
            Kind::Switch(cases) => (None, &cases[..]),
        };
        one.into_iter().chain(cases.iter().map(|(_, body)| body))
    }

    pub fn bodies_mut(&mut self) -> impl DoubleEndedIterator<Item = &mut Body> {
        let (one, cases) = match &mut self.kind {
            Kind::Op(_) => (None, &mut [][..]),
            Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => {
                (Some(&mut **body), &mut [][..])
            }
            Kind::Switch(cases) => (None, &mut cases[..]),
        };
        one.into_iter().chain(cases.iter_mut().map(|(_, body)| body))
    }

    pub fn label(&self) -> Option<Label> {
        match self.kind {
            Kind::Block(label, _) | Kind::Loop(label, ..) => Some(label),
            _ => None,
        }
    }

    /// A loop's parameters; other statements have none.
    pub fn params(&self) -> &[Value] {
        match &self.kind {
            Kind::Loop(_, params, _) => params,
            _ => &[],
        }
    }
}

impl Body {
    /// Visits every statement, each before those inside it.
    pub fn each_stmt<'a>(&'a self, visit: &mut impl FnMut(&'a Stmt)) {
        for stmt in &self.stmts {
            visit(stmt);
            // Every pass comes through these walks, so they match directly instead of building `Stmt::bodies`.
            match &stmt.kind {
                Kind::Op(_) => {}
                Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => body.each_stmt(visit),
                Kind::Switch(cases) => {
                    for (_, body) in cases {
                        body.each_stmt(visit);
                    }
                }
            }
        }
    }

    pub fn each_stmt_mut(&mut self, visit: &mut impl FnMut(&mut Stmt)) {
        for stmt in &mut self.stmts {
            visit(stmt);
            for body in stmt.bodies_mut() {
                body.each_stmt_mut(visit);
            }
        }
    }

    /// Visits this body and every body inside it, each after those inside it.
    pub fn each_body<'a>(&'a self, visit: &mut impl FnMut(&'a Body)) {
        for stmt in &self.stmts {
            match &stmt.kind {
                Kind::Op(_) => {}
                Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => body.each_body(visit),
                Kind::Switch(cases) => {
                    for (_, body) in cases {
                        body.each_body(visit);
                    }
                }
            }
        }
        visit(self);
    }

    pub fn each_body_mut(&mut self, visit: &mut impl FnMut(&mut Body)) {
        for stmt in &mut self.stmts {
            match &mut stmt.kind {
                Kind::Op(_) => {}
                Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => body.each_body_mut(visit),
                Kind::Switch(cases) => {
                    for (_, body) in cases {
                        body.each_body_mut(visit);
                    }
                }
            }
        }
        visit(self);
    }

    pub fn each_exit<'a>(&'a self, visit: &mut impl FnMut(&'a Exit)) {
        self.each_body(&mut |body| visit(&body.exit));
    }

    pub fn each_operand(&self, visit: &mut impl FnMut(Operand)) {
        self.each_body(&mut |body| {
            for stmt in &body.stmts {
                for &arg in &stmt.args {
                    visit(arg);
                }
            }
            for &arg in &body.exit.args {
                visit(arg);
            }
        });
    }

    pub fn each_operand_mut(&mut self, visit: &mut impl FnMut(&mut Operand)) {
        self.each_body_mut(&mut |body| {
            for stmt in &mut body.stmts {
                for arg in &mut stmt.args {
                    visit(arg);
                }
            }
            for arg in &mut body.exit.args {
                visit(arg);
            }
        });
    }

    /// Visits every function that this body calls or makes a closure of.
    pub fn each_func(&self, visit: &mut impl FnMut(Func)) {
        self.each_body(&mut |body| {
            for stmt in &body.stmts {
                if let Kind::Op(Op::Call(func) | Op::Closure(func)) = stmt.kind {
                    visit(func);
                }
            }
            if let Goto::TailCall(func) = body.exit.to {
                visit(func);
            }
        });
    }

    /// The number of statements and exits, nested ones included.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_body(&mut |body| size += body.stmts.len() + 1);
        size
    }
}

impl Module {
    /// Whether some chain of direct tail calls leads from a function back to it.
    pub fn has_tail_cycle(&self) -> bool {
        let mut calls = DiGraphMap::<Func, ()>::new();
        for (caller, function) in &self.functions {
            function.body.each_exit(&mut |exit| {
                if let Goto::TailCall(callee) = exit.to {
                    calls.add_edge(caller, callee, ());
                }
            });
        }
        petgraph::algo::toposort(&calls, None).is_err()
    }
}
