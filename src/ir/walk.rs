//! Ways to visit the code of a function.

use super::{Body, Exit, Func, Goto, Kind, Label, Op, Operand, Stmt, Value};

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
            stmt.bodies().for_each(|body| body.each_stmt(visit));
        }
    }

    pub fn each_stmt_mut(&mut self, visit: &mut impl FnMut(&mut Stmt)) {
        for stmt in &mut self.stmts {
            visit(stmt);
            stmt.bodies_mut().for_each(|body| body.each_stmt_mut(visit));
        }
    }

    /// Visits this body and every body inside it, each after those inside it.
    pub fn each_body<'a>(&'a self, visit: &mut impl FnMut(&'a Body)) {
        // Every pass comes through here, so it matches directly instead of building `Stmt::bodies`.
        for stmt in &self.stmts {
            match &stmt.kind {
                Kind::Op(_) => {}
                Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => body.each_body(visit),
                Kind::Switch(cases) => cases.iter().for_each(|(_, body)| body.each_body(visit)),
            }
        }
        visit(self);
    }

    pub fn each_body_mut(&mut self, visit: &mut impl FnMut(&mut Body)) {
        for stmt in &mut self.stmts {
            match &mut stmt.kind {
                Kind::Op(_) => {}
                Kind::Block(_, body) | Kind::Loop(_, _, body) | Kind::If(body) => body.each_body_mut(visit),
                Kind::Switch(cases) => cases.iter_mut().for_each(|(_, body)| body.each_body_mut(visit)),
            }
        }
        visit(self);
    }

    pub fn each_exit<'a>(&'a self, visit: &mut impl FnMut(&'a Exit)) {
        self.each_body(&mut |body| visit(&body.exit));
    }

    pub fn each_operand(&self, visit: &mut impl FnMut(Operand)) {
        self.each_body(&mut |body| {
            body.stmts.iter().flat_map(|stmt| &stmt.args).chain(&body.exit.args).for_each(|&arg| visit(arg));
        });
    }

    pub fn each_operand_mut(&mut self, visit: &mut impl FnMut(&mut Operand)) {
        self.each_body_mut(&mut |body| {
            body.stmts
                .iter_mut()
                .flat_map(|stmt| &mut stmt.args)
                .chain(&mut body.exit.args)
                .for_each(&mut *visit);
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
