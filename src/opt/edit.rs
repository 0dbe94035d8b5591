//! Tools for passes that write or copy code.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::*;

/// No pass gives a function more results than this.
pub const MOST_RESULTS: usize = 8;

/// Appends statements to a list, taking their values from a function.
pub struct Writer<'a> {
    pub function: &'a mut Function,
    pub stmts: Vec<Stmt>,
    pub site: Option<Site>,
}

impl<'a> Writer<'a> {
    pub fn new(function: &'a mut Function, site: Option<Site>) -> Writer<'a> {
        Writer { function, stmts: Vec::new(), site }
    }

    pub fn push(
        &mut self,
        kind: impl Into<Kind>,
        args: impl IntoIterator<Item = Operand>,
        types: &[Type],
    ) -> Operands {
        let results = self.function.new_values(types);
        self.stmts.push(Stmt::new(results.clone(), kind, args, self.site));
        operands(&results)
    }

    pub fn op(&mut self, op: Op, args: impl IntoIterator<Item = Operand>, ty: Type) -> Operand {
        self.push(op, args, &[ty])[0]
    }

    pub fn int(&mut self, binary: Binary, a: Operand, b: Operand) -> Operand {
        self.op(Op::Binary(binary), [a, b], Type::Int)
    }

    pub fn not(&mut self, condition: Operand) -> Operand {
        self.int(Binary::Eq, condition, Operand::Int(0))
    }

    pub fn leave_if(&mut self, condition: Operand, body: Body) {
        self.push(Kind::If(Box::new(body)), [condition], &[]);
    }

    /// Ends with a choice among cases, one of which is known to match.
    pub fn dispatch(mut self, subject: Operand, mut cases: Vec<(Vec<i32>, Body)>) -> Body {
        let mut last = cases.pop().unwrap_or_default().1;
        if !cases.is_empty() {
            self.push(Kind::Switch(cases), [subject], &[]);
        }
        self.stmts.append(&mut last.stmts);
        Body::new(self.stmts, last.exit)
    }

    pub fn finish(self, to: Goto, args: impl IntoIterator<Item = Operand>) -> Body {
        Body::new(self.stmts, Exit::new(to, args, self.site))
    }
}

pub fn operands(values: &[Value]) -> Operands {
    values.iter().map(|&value| value.into()).collect()
}

/// A body that does nothing but leave.
pub fn jump(to: Goto, args: impl IntoIterator<Item = Operand>) -> Body {
    Body::new(Vec::new(), Exit::new(to, args, None))
}

/// Keeps the items whose flag is set.
pub fn keep<T, List: Default + IntoIterator<Item = T> + FromIterator<T>>(list: &mut List, flags: &[bool]) {
    *list = std::mem::take(list)
        .into_iter()
        .zip(flags)
        .filter(|(_, kept)| **kept)
        .map(|(item, _)| item)
        .collect();
}

impl Function {
    pub fn new_values(&mut self, types: &[Type]) -> Values {
        types.iter().map(|&ty| self.new_value(ty)).collect()
    }

    pub fn types_of(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.values[value]).collect()
    }

    /// The shape of the array that a statement makes or uses.
    pub fn array_of(&self, stmt: &Stmt) -> Option<Shape> {
        match stmt.op()? {
            Op::NewArray | Op::ArrayOf => Some(self.values[stmt.result()].shape()),
            Op::Load | Op::Store | Op::Length | Op::Check(Check::Index) => {
                Some(self.type_of(stmt.subject()).shape())
            }
            _ => None,
        }
    }

    /// A statement that gives `results` the values of `operands`. Simplifying removes it.
    pub fn assign(
        &mut self,
        results: impl IntoIterator<Item = Value>,
        operands: impl IntoIterator<Item = Operand>,
    ) -> Stmt {
        let label = self.new_label();
        Stmt::new(results, Kind::Block(label, Box::new(jump(Goto::Break(label), operands))), [], None)
    }

    /// Turns a statement into one that makes this variant from its arguments, if any.
    pub fn construct(&mut self, stmt: Stmt, variant: u32) -> Stmt {
        if stmt.args.is_empty() {
            let shape = self.values[stmt.result()].shape();
            return self.assign(stmt.results, [Operand::Variant(shape, variant)]);
        }
        Stmt { kind: Op::New(variant).into(), ..stmt }
    }

    /// Lends out the body, so that `edit` can change it and make new values at once.
    pub fn edit<T>(&mut self, edit: impl FnOnce(&mut Function, &mut Body) -> T) -> T {
        let mut body = std::mem::take(&mut self.body);
        let result = edit(self, &mut body);
        self.body = body;
        result
    }

    /// Replaces each statement, inner ones first, with whatever `rewrite` writes.
    pub fn rewrite(&mut self, mut rewrite: impl FnMut(Stmt, &mut Writer)) {
        self.edit(|function, body| {
            body.each_body_mut(&mut |body| {
                let mut out = Writer { function, stmts: Vec::with_capacity(body.stmts.len()), site: None };
                for stmt in body.stmts.drain(..) {
                    out.site = stmt.site;
                    rewrite(stmt, &mut out);
                }
                body.stmts = out.stmts;
            });
        });
    }

    /// A block that runs `before`, whose breaks to the loop skip it, and then the loop.
    pub fn precede_loop(&mut self, before: Vec<Stmt>, mut stmt: Stmt) -> Stmt {
        let (outer, site) = (self.new_label(), stmt.site);
        let inner_results = self.new_values(&self.types_of(&stmt.results));
        let mut body = Body::new(before, Exit::new(Goto::Break(outer), operands(&inner_results), site));
        if let Some(label) = stmt.label() {
            body.retarget(Goto::Break(label), Goto::Break(outer));
        }
        let results = std::mem::replace(&mut stmt.results, inner_results);
        body.stmts.push(stmt);
        Stmt::new(results, Kind::Block(outer, Box::new(body)), [], site)
    }

    /// Turns `if c { A }; B`, at this index, into `if not c { B }; A`.
    pub fn invert(&mut self, body: &mut Body, index: usize) {
        let rest = Body::new(body.stmts.split_off(index + 1), std::mem::take(&mut body.exit));
        let branch = body.stmts.pop().expect("the index is a statement's");
        let mut out = Writer::new(self, branch.site);
        let opposite = out.not(branch.subject());
        let Kind::If(taken) = branch.kind else { unreachable!("only an `if` can be inverted") };
        out.leave_if(opposite, rest);
        body.stmts.extend(out.stmts.into_iter().chain(taken.stmts));
        body.exit = taken.exit;
    }
}

impl Body {
    pub fn each_exit_mut(&mut self, visit: &mut impl FnMut(&mut Exit)) {
        self.each_body_mut(&mut |body| visit(&mut body.exit));
    }

    pub fn retarget(&mut self, from: Goto, to: Goto) {
        self.each_exit_mut(&mut |exit| exit.to = if exit.to == from { to } else { exit.to });
    }

    pub fn count_exits(&self, to: Goto) -> usize {
        let mut count = 0;
        self.each_exit(&mut |exit| count += usize::from(exit.to == to));
        count
    }

    pub fn has_loop(&self) -> bool {
        let is_loop = |stmt: &Stmt| matches!(stmt.kind, Kind::Loop(..));
        self.stmts.iter().any(|stmt| is_loop(stmt) || stmt.bodies().any(Body::has_loop))
    }
}

/// Gives copied code values and labels of its own. What the code does not define keeps its name,
/// unless it is bound here.
#[derive(Default)]
pub struct Renamer<'a> {
    /// The function that the code comes from, when that is not the one that it goes into.
    from: Option<&'a Function>,
    values: FxHashMap<Value, Operand>,
    labels: FxHashMap<Label, Label>,
}

impl<'a> Renamer<'a> {
    pub fn from(function: &'a Function) -> Renamer<'a> {
        Renamer { from: Some(function), ..Renamer::default() }
    }

    pub fn bind(&mut self, values: &[Value], operands: &[Operand]) {
        self.values.extend(values.iter().copied().zip(operands.iter().copied()));
    }

    pub fn operand(&self, operand: Operand) -> Operand {
        operand.value().and_then(|value| self.values.get(&value).copied()).unwrap_or(operand)
    }

    pub fn define(&mut self, values: &mut [Value], into: &mut Function) {
        for value in values {
            let fresh = into.new_value(self.from.unwrap_or(into).values[*value]);
            self.values.insert(std::mem::replace(value, fresh), fresh.into());
        }
    }

    pub fn copy(&mut self, body: &Body, into: &mut Function) -> Body {
        let mut copy = body.clone();
        self.body(&mut copy, into);
        copy
    }

    pub fn copy_stmt(&mut self, stmt: &Stmt, into: &mut Function) -> Stmt {
        let mut copy = stmt.clone();
        self.stmt(&mut copy, into);
        copy
    }

    pub fn body(&mut self, body: &mut Body, into: &mut Function) {
        for stmt in &mut body.stmts {
            self.stmt(stmt, into);
        }
        for arg in &mut body.exit.args {
            *arg = self.operand(*arg);
        }
        if let Goto::Break(label) | Goto::Continue(label) = &mut body.exit.to {
            *label = *self.labels.get(label).unwrap_or(label);
        }
    }

    fn stmt(&mut self, stmt: &mut Stmt, into: &mut Function) {
        for arg in &mut stmt.args {
            *arg = self.operand(*arg);
        }
        if let Kind::Block(label, _) | Kind::Loop(label, ..) = &mut stmt.kind {
            let fresh = into.new_label();
            self.labels.insert(std::mem::replace(label, fresh), fresh);
        }
        if let Kind::Loop(_, params, _) = &mut stmt.kind {
            self.define(params, into);
        }
        for body in stmt.bodies_mut() {
            self.body(body, into);
        }
        self.define(&mut stmt.results, into);
    }
}

/// A copy of `callee`'s body that runs inside `into`, on the given arguments.
pub fn instantiate(callee: &Function, args: &[Operand], into: &mut Function) -> Body {
    let mut renamer = Renamer::from(callee);
    renamer.bind(&callee.params, args);
    renamer.copy(&callee.body, into)
}

/// A function with this signature and no code yet.
pub fn declare(name: String, signature: &Signature) -> Function {
    let mut function = Function { name, results: signature.results.clone(), ..Function::default() };
    function.params = function.new_values(&signature.params).into_vec();
    function
}

/// Finds a slot of its own for each of the types, adding slots where there are too few.
pub fn share_slots(slots: &mut Vec<Type>, types: &[Type]) -> Vec<usize> {
    let mut taken = FxHashSet::default();
    let place = |&ty: &Type| {
        let free = (0..slots.len()).find(|index| slots[*index] == ty && !taken.contains(index));
        let index = free.unwrap_or(slots.len());
        slots.extend(free.is_none().then_some(ty));
        taken.insert(index);
        index
    };
    types.iter().map(place).collect()
}

impl Module {
    /// Visits each mention of a shape, but for those inside other shapes.
    pub fn each_shape_mut(&mut self, visit: &mut impl FnMut(&mut Shape)) {
        let mut constant = |operand: &mut Operand| {
            if let Operand::Variant(shape, _) | Operand::Null(shape) = operand {
                visit(shape);
            }
        };
        for global in self.globals.values_mut() {
            constant(&mut global.initial);
        }
        for function in self.functions.values_mut() {
            function.body.each_operand_mut(&mut constant);
        }
        for function in self.functions.values_mut() {
            for ty in function.values.values_mut().chain(&mut function.results) {
                if let Type::Ref(shape) = ty {
                    visit(shape);
                }
            }
        }
    }

    pub fn size(&self) -> usize {
        self.functions.values().map(|function| function.body.size()).sum()
    }

    pub fn each_stmt<'a>(&'a self, mut visit: impl FnMut(&'a Function, &'a Stmt)) {
        for function in self.functions.values() {
            function.body.each_stmt(&mut |stmt| visit(function, stmt));
        }
    }
}
