//! How variables are used: what each local function captures, which variables need a cell, and
//! which ones each branch or loop assigns. None of it depends on types, so instances share it.
//!
//! Captures follow Johnsson, "Lambda Lifting: Transforming Programs to Recursive Equations" (1985).

use std::rc::Rc;
use std::slice;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::types::typed::*;

/// A function with more captures takes them in one record. Its callers then capture only that
/// record, which keeps a long chain of local functions from growing quadratically.
const MAX_LOOSE_CAPTURES: usize = 16;

/// Every jump out of a branch or loop carries all the variables that it assigns. Past this many,
/// they go to cells.
const MAX_CARRIED: usize = 256;

#[derive(Default)]
pub struct Usage<'a> {
    pub functions: FxHashMap<LocalId, LocalFunction<'a>>,
    cells: EntitySet<LocalId>,
    assigned_in: FxHashMap<ExprId, Vec<LocalId>>,
}

pub struct LocalFunction<'a> {
    pub lambda: &'a Lambda,
    /// Functions that are defined together share these.
    pub captures: Rc<Captures>,
}

pub struct Captures {
    /// What a function is given before its own arguments. A function here stands for its record.
    pub leading: Vec<LocalId>,
    /// The content of the record, if there is one. `leading` is then that record alone.
    pub packed: Vec<LocalId>,
}

/// Local functions that are defined together.
type Group<'a> = Vec<(LocalId, &'a Lambda)>;

impl<'a> Usage<'a> {
    pub fn of(program: &'a Program) -> Self {
        let mut survey = Survey {
            program,
            usage: Usage::default(),
            clock: 0,
            born: SecondaryMap::new(),
            mentions: Vec::new(),
            assignments: Vec::new(),
            assigned: EntitySet::new(),
            free: Vec::new(),
        };
        program.functions.values().for_each(|function| survey.lambda(&function.lambda));
        for step in &program.startup {
            if let Startup::Initialise(_, value) = *step {
                survey.expr(value);
            }
        }
        survey.finish()
    }

    pub fn has_cell(&self, local: LocalId) -> bool {
        self.cells.contains(local)
    }

    /// The variables from outside a branching expression that it may give new values to.
    pub fn carried(&self, expr: ExprId) -> impl Iterator<Item = LocalId> {
        self.assigned_in.get(&expr).into_iter().flatten().copied().filter(|&local| !self.has_cell(local))
    }

    /// To call a local function, one needs whatever it captures.
    fn add_functions(&mut self, group: Group<'a>, free: &[LocalId]) {
        let needs = |local| self.functions.get(local).map_or(slice::from_ref(local), |f| &f.captures.leading);
        let mut needed: Vec<_> = free.iter().flat_map(needs).copied().collect();
        needed.sort_unstable();
        needed.dedup();
        let captures = Rc::new(if needed.len() > MAX_LOOSE_CAPTURES {
            Captures { leading: vec![group[0].0], packed: needed }
        } else {
            Captures { leading: needed, packed: Vec::new() }
        });
        for (name, lambda) in group {
            self.functions.insert(name, LocalFunction { lambda, captures: captures.clone() });
        }
    }
}

/// One walk over the whole program.
struct Survey<'a> {
    program: &'a Program,
    usage: Usage<'a>,
    /// Counts declarations. A variable is from outside a region if it was born before it began.
    clock: u32,
    born: SecondaryMap<LocalId, u32>,
    mentions: Vec<LocalId>,
    assignments: Vec<LocalId>,
    assigned: EntitySet<LocalId>,
    /// Each group of local functions, when it began, and the names from outside that it mentions.
    free: Vec<(u32, Group<'a>, Vec<LocalId>)>,
}

impl<'a> Survey<'a> {
    fn finish(mut self) -> Usage<'a> {
        // A function mentions only functions that began before it.
        self.free.sort_by_key(|&(began, ..)| began);
        for (_, group, free) in self.free {
            self.usage.cells.extend(free.iter().copied().filter(|&local| self.assigned.contains(local)));
            self.usage.add_functions(group, &free);
        }
        self.usage
    }

    fn declare(&mut self, local: LocalId) {
        self.born[local] = self.clock;
        self.clock += 1;
    }

    fn born_before(&self, time: u32, mut locals: Vec<LocalId>) -> Vec<LocalId> {
        locals.retain(|&local| self.born[local] < time);
        locals.sort_unstable();
        locals.dedup();
        locals
    }

    fn lambda(&mut self, lambda: &Lambda) {
        lambda.params.iter().for_each(|&param| self.declare(param));
        self.expr(lambda.body);
    }

    fn local_functions(&mut self, group: Group<'a>) {
        let (began, outer) = (self.clock, std::mem::take(&mut self.mentions));
        group.iter().for_each(|&(name, _)| self.declare(name));
        group.iter().for_each(|(_, lambda)| self.lambda(lambda));
        let mentions = std::mem::replace(&mut self.mentions, outer);
        let free = self.born_before(began, mentions);
        self.mentions.extend(&free);
        self.free.push((began, group, free));
    }

    fn pattern(&mut self, id: PatternId) {
        match &self.program.patterns[id].kind {
            PatternKind::Bind(local) => self.declare(*local),
            PatternKind::Tuple(parts) | PatternKind::Variant(_, parts) => {
                parts.iter().for_each(|&part| self.pattern(part));
            }
            PatternKind::Wildcard | PatternKind::Bool(_) | PatternKind::Int(_) => {}
        }
    }

    /// Notes what `visit` assigns as carried by a branching expression.
    fn region(&mut self, id: ExprId, visit: impl FnOnce(&mut Self)) {
        let (began, first) = (self.clock, self.assignments.len());
        visit(self);
        let inside = self.assignments.split_off(first);
        let assigned = self.born_before(began, inside);
        if assigned.len() > MAX_CARRIED {
            self.usage.cells.extend(assigned);
        } else if !assigned.is_empty() {
            self.assignments.extend(&assigned);
            self.usage.assigned_in.insert(id, assigned);
        }
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = ExprId>) {
        exprs.into_iter().for_each(|expr| self.expr(expr));
    }

    fn expr(&mut self, id: ExprId) {
        use ExprKind::*;
        match &self.program.exprs[id].kind {
            Unit | Bool(_) | Int(_) | Double(_) | Global(_) | Function(..) | Builtin(_) | Extern(_)
            | Text(_) | Fail(_) | Error => {}
            Local(local) => self.mentions.push(*local),
            SetLocal(local, value) => {
                self.mentions.push(*local);
                self.assignments.push(*local);
                self.assigned.insert(*local);
                self.expr(*value);
            }
            Negate(operand) | Not(operand) | Field { record: operand, .. } | SetGlobal(_, operand) => {
                self.expr(*operand)
            }
            Compare(_, first, second)
            | MakeArray { length: first, element: second }
            | Index { array: first, index: second }
            | SetField { record: first, value: second, .. } => self.all([*first, *second]),
            SetIndex { array, index, value } => self.all([*array, *index, *value]),
            Arithmetic(first, terms) => self.all([*first].into_iter().chain(terms.iter().map(|t| t.operand))),
            // A call of an inline function becomes a block, with its arguments inside.
            Call(callee, arguments) => {
                self.region(id, |this| this.all([callee].into_iter().chain(arguments).copied()))
            }
            Tuple(parts) | Array(parts) | Intrinsic(_, parts) | Variant(_, parts) => {
                self.all(parts.iter().copied())
            }
            Struct(fields) => self.all(fields.iter().map(|&(_, value)| value)),
            Return(value) => self.all(*value),
            Block(statements, last) => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.all(*last);
            }
            And(operands) | Or(operands) => self.region(id, |this| this.all(operands.iter().copied())),
            While { condition, body } => self.region(id, |this| this.all([*condition, *body])),
            If { branches, otherwise } => self.region(id, |this| {
                this.all(branches.iter().flat_map(|&(condition, body)| [condition, body]).chain(*otherwise));
            }),
            Match(subject, arms) => self.region(id, |this| {
                this.expr(*subject);
                for arm in arms {
                    this.pattern(arm.pattern);
                    this.expr(arm.body);
                }
            }),
        }
    }

    fn statement(&mut self, statement: &'a Statement) {
        match statement {
            Statement::Let(pattern, value) => {
                self.expr(*value);
                self.pattern(*pattern);
            }
            Statement::Function(name, lambda) => self.local_functions(vec![(*name, lambda)]),
            Statement::Functions(group) => {
                self.local_functions(group.iter().map(|(name, lambda)| (*name, lambda)).collect())
            }
            Statement::Expr(expr) => self.expr(*expr),
        }
    }
}
