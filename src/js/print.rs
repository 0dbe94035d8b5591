//! Writes statements as text, with only the labels that are needed, and notes where each came from.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::{Expr, Jump, Local, Stmt, ends};
use crate::ir::{Label, Site};

/// Each local takes a slot in the engine's frame, so any more than this live in an array.
const MAX_LOCALS: usize = 2000;

/// A place in the text, counted from 0 in UTF-16 units, and the place in the source that it stands for.
pub struct Mark {
    pub line: u32,
    pub column: u32,
    pub site: Option<Site>,
    pub is_call: bool,
}

#[derive(Default)]
pub struct Printer {
    pub text: String,
    pub marks: Vec<Mark>,
    line: u32,
    column: u32,
    indent: usize,
    locals: FxHashMap<Local, usize>,
    /// How many of the function's locals have a name.
    named: usize,
    labels: FxHashMap<Label, String>,
    needed_labels: FxHashSet<Label>,
    innermost: Innermost,
}

/// Where a `break` and a `continue` with no label go.
#[derive(Clone, Copy, Default)]
struct Innermost {
    break_to: Option<Label>,
    continue_to: Option<Label>,
}

impl Innermost {
    fn inside(self, stmt: &Stmt) -> Innermost {
        match *stmt {
            Stmt::While(label, ..) => Innermost { break_to: Some(label), continue_to: Some(label) },
            Stmt::Switch(..) => Innermost { break_to: None, ..self },
            _ => self,
        }
    }

    /// The label that the jump has to spell out.
    fn label_for(self, jump: Jump) -> Option<Label> {
        match jump {
            Jump::Break(label) if self.break_to != Some(label) => Some(label),
            Jump::Continue(label) if self.continue_to != Some(label) => Some(label),
            _ => None,
        }
    }
}

impl Printer {
    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
        for character in text.chars() {
            // JavaScript ends a line at the two separators as well, even inside a string.
            if matches!(character, '\n' | '\u{2028}' | '\u{2029}') {
                (self.line, self.column) = (self.line + 1, 0);
            } else {
                self.column += character.len_utf16() as u32;
            }
        }
    }

    pub fn mark(&mut self, site: Option<Site>, is_call: bool) {
        self.marks.push(Mark { line: self.line, column: self.column, site, is_call });
    }

    pub fn new_line(&mut self) {
        self.write("\n");
        (0..self.indent).for_each(|_| self.write("  "));
    }

    pub fn indented(&mut self, print: impl FnOnce(&mut Printer)) {
        self.indent += 1;
        print(self);
        self.indent -= 1;
        self.new_line();
    }

    pub fn local(&mut self, local: Local) {
        let count = self.locals.len();
        let number = *self.locals.entry(local).or_insert(count);
        match number.checked_sub(self.named) {
            None => self.write(&format!("v{number}")),
            Some(index) => self.write(&format!("spilled[{index}]")),
        }
    }

    pub fn function(&mut self, name: &str, params: &[Local], body: &[Stmt]) {
        (self.locals, self.labels, self.needed_labels) = Default::default();
        self.named = params.len() + MAX_LOCALS;
        let declared = self.survey(body, Innermost::default());
        self.write(&format!("function {name}("));
        self.separated(params, |printer, &param| printer.local(param));
        self.write(") {");
        self.indented(|printer| {
            if declared > MAX_LOCALS {
                printer.new_line();
                printer.write(&format!("const spilled = new Array({}).fill(null);", declared - MAX_LOCALS));
            }
            printer.lines(body);
        });
        self.write("}\n");
    }

    /// Finds the labels that are needed, and counts the declarations.
    fn survey(&mut self, stmts: &[Stmt], innermost: Innermost) -> usize {
        let declarations = stmts.iter().map(|stmt| match *stmt {
            Stmt::Declare(..) => 1,
            Stmt::Jump(jump) => {
                self.needed_labels.extend(innermost.label_for(jump));
                0
            }
            _ => stmt.lists().map(|list| self.survey(list, innermost.inside(stmt))).sum(),
        });
        declarations.sum()
    }

    fn lines(&mut self, stmts: &[Stmt]) {
        for stmt in stmts {
            self.new_line();
            self.stmt(stmt);
        }
    }

    fn braces(&mut self, stmts: &[Stmt]) {
        self.write("{");
        self.indented(|printer| printer.lines(stmts));
        self.write("}");
    }

    fn label(&mut self, label: Label, kind: &str) {
        if self.needed_labels.contains(&label) {
            let name = format!("{kind}{}", self.labels.len() + 1);
            self.write(&format!("{name}: "));
            self.labels.insert(label, name);
        }
    }

    /// The expression between two pieces of text, which a debugger takes as the expression's own.
    fn around(&mut self, before: &str, expr: &Expr, after: &str) {
        self.mark(expr.first_site(), false);
        self.write(before);
        self.expr(expr);
        self.write(after);
    }

    fn stmt(&mut self, stmt: &Stmt) {
        let outer = self.innermost;
        self.innermost = outer.inside(stmt);
        match stmt {
            Stmt::Declare(keyword, local, value) => {
                self.mark(value.as_ref().and_then(Expr::first_site), false);
                if self.locals.get(local).copied().unwrap_or(self.locals.len()) < self.named {
                    self.write(&format!("{keyword} "));
                }
                self.local(*local);
                match value {
                    Some(value) => self.around(" = ", value, ";"),
                    None => self.write(";"),
                }
            }
            Stmt::Assign(place, value) => {
                self.mark(place.site.or_else(|| value.first_site()), false);
                self.expr(place);
                self.around(" = ", value, ";");
            }
            Stmt::Do(expr) => self.around("", expr, ";"),
            Stmt::If(condition, yes, no) => {
                self.around("if (", condition, ") ");
                match (&yes[..], &no[..]) {
                    ([only @ (Stmt::Jump(_) | Stmt::Return(_) | Stmt::Throw(_))], []) => self.stmt(only),
                    _ => self.branches(yes, no),
                }
            }
            Stmt::Switch(subject, cases) => {
                self.around("switch (", subject, ") {");
                self.indented(|printer| cases.iter().for_each(|(keys, body)| printer.case(keys, body)));
                self.write("}");
            }
            Stmt::Block(label, body) => {
                self.label(*label, "block");
                self.braces(body);
            }
            Stmt::While(label, condition, body) => {
                self.label(*label, "loop");
                match condition {
                    Some(condition) => self.around("while (", condition, ") "),
                    None => self.write("while (true) "),
                }
                self.braces(body);
            }
            Stmt::Jump(jump) => {
                let keyword = match jump {
                    Jump::Break(_) => "break",
                    Jump::Continue(_) => "continue",
                    Jump::Leave => "return",
                };
                match outer.label_for(*jump) {
                    Some(label) => self.write(&format!("{keyword} {};", self.labels[&label])),
                    None => self.write(&format!("{keyword};")),
                }
            }
            Stmt::Return(value) => self.around("return ", value, ";"),
            Stmt::Throw(error) => self.around("throw ", error, ";"),
        }
        self.innermost = outer;
    }

    fn branches(&mut self, yes: &[Stmt], no: &[Stmt]) {
        self.braces(yes);
        match no {
            [] => {}
            [Stmt::If(condition, yes, no)] => {
                self.around(" else if (", condition, ") ");
                self.branches(yes, no);
            }
            _ => {
                self.write(" else ");
                self.braces(no);
            }
        }
    }

    fn case(&mut self, keys: &[i32], body: &[Stmt]) {
        self.new_line();
        if keys.is_empty() {
            self.write("default: ");
        }
        keys.iter().for_each(|key| self.write(&format!("case {key}: ")));
        self.write("{");
        self.indented(|printer| {
            printer.lines(body);
            if !ends(body) {
                printer.new_line();
                printer.write("break;");
            }
        });
        self.write("}");
    }
}
