//! Turns a function that nests too deeply for an engine's parser into one loop around one `switch`.

use rustc_hash::FxHashMap;

use super::tree::{Jump, Local, Stmt, ends, int};
use crate::ir::Label;

/// V8's parser overflows the smallest stack that it gets, a worker's, at several times this depth.
const MAX_HEIGHT: usize = 150;

/// `state` and `dispatch` are a variable and a label that the body does not use.
pub fn if_too_deep(body: Vec<Stmt>, state: Local, dispatch: Label) -> Vec<Stmt> {
    if body.iter().all(|stmt| stmt.height() <= MAX_HEIGHT) {
        return body;
    }
    let mut machine =
        Machine { state, dispatch, cases: vec![Vec::new()], current: 0, targets: FxHashMap::default() };
    machine.list(body);
    let cases = (0..).map(|key| vec![key]).zip(machine.cases).collect();
    let step = vec![Stmt::Switch(state.into(), cases), Stmt::Jump(Jump::Continue(dispatch))];
    vec![Stmt::Declare("let", state, Some(int(0))), Stmt::While(dispatch, None, step)]
}

struct Machine {
    state: Local,
    dispatch: Label,
    cases: Vec<Vec<Stmt>>,
    current: usize,
    targets: FxHashMap<Jump, usize>,
}

impl Machine {
    fn new_case(&mut self) -> usize {
        self.cases.push(Vec::new());
        self.cases.len() - 1
    }

    fn go_to(&self, case: usize) -> Vec<Stmt> {
        vec![Stmt::Assign(self.state.into(), int(case as i32)), Stmt::Jump(Jump::Continue(self.dispatch))]
    }

    fn end_with_jump_to(&mut self, case: usize) {
        let jump = self.go_to(case);
        self.cases[self.current].extend(jump);
    }

    /// Gives the body a case of its own, and returns the way there.
    fn side_exit(&mut self, body: Vec<Stmt>) -> Vec<Stmt> {
        let (resume, case) = (self.current, self.new_case());
        self.current = case;
        self.list(body);
        self.current = resume;
        self.go_to(case)
    }

    fn region(&mut self, label: Label, body: Vec<Stmt>) {
        let after = self.new_case();
        self.targets.insert(Jump::Break(label), after);
        self.list(body);
        debug_assert!(ends(&self.cases[self.current]));
        self.current = after;
    }

    fn list(&mut self, stmts: Vec<Stmt>) {
        for stmt in stmts {
            let flat = match stmt {
                Stmt::Block(label, body) => {
                    self.region(label, body);
                    continue;
                }
                Stmt::While(label, _, body) => {
                    let head = self.new_case();
                    self.targets.insert(Jump::Continue(label), head);
                    self.end_with_jump_to(head);
                    self.current = head;
                    self.region(label, body);
                    continue;
                }
                Stmt::Jump(jump) if jump != Jump::Leave => {
                    self.end_with_jump_to(self.targets[&jump]);
                    continue;
                }
                Stmt::If(condition, yes, no) => Stmt::If(condition, self.side_exit(yes), no),
                Stmt::Switch(subject, cases) => {
                    let cases = cases.into_iter().map(|(keys, body)| (keys, self.side_exit(body)));
                    Stmt::Switch(subject, cases.collect())
                }
                // Only a `var` outlives its case.
                Stmt::Declare(_, local, value) => Stmt::Declare("var", local, value),
                plain => plain,
            };
            self.cases[self.current].push(flat);
        }
    }
}
