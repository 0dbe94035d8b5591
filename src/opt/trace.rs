//! The text for `--print-after`: the IR after each run of a pass that changed it.

use rustc_hash::FxHashMap;

use crate::ir::{Func, Module, Spellings};

#[derive(Default)]
pub struct Trace {
    /// The passes to print after.
    watched: FxHashMap<&'static str, Tally>,
    /// The passes that are running, outermost first.
    running: Vec<&'static str>,
    /// Kept from one function to the next, since working them out takes the whole module.
    spellings: Option<Spellings>,
    text: String,
}

#[derive(Default)]
struct Tally {
    has_run: bool,
    has_changed: bool,
}

/// The IR as a watched pass found it.
pub struct Before {
    text: String,
    functions: usize,
}

impl Trace {
    pub fn new(watched: impl Iterator<Item = &'static str>) -> Trace {
        Trace { watched: watched.map(|name| (name, Tally::default())).collect(), ..Trace::default() }
    }

    /// A pass starts, on one function or on the whole module.
    pub fn enter(&mut self, name: &'static str, module: &Module, func: Option<Func>) -> Option<Before> {
        self.running.push(name);
        self.watched.get_mut(name)?.has_run = true;
        Some(Before { text: self.print(module, func), functions: module.functions.len() })
    }

    pub fn leave(&mut self, name: &'static str, module: &Module, func: Option<Func>, before: Option<Before>) {
        self.running.pop();
        if func.is_none() {
            self.spellings = None;
        }
        let Some(before) = before else { return };
        let (mut text, mut title) = (self.print(module, func), name.to_string());
        if text == before.text {
            return;
        }
        if let Some(func) = func {
            title += &format!(", in {}", module.functions[func].name);
            for added in module.functions.keys().skip(before.functions) {
                text += &format!("\n{}", self.print(module, Some(added)));
            }
        }
        if let Some(outermost) = self.running.first() {
            title += &format!(", during {outermost}");
        }
        self.watched.entry(name).or_default().has_changed = true;
        self.show(&title, &text);
    }

    fn print(&mut self, module: &Module, func: Option<Func>) -> String {
        let Some(func) = func else { return module.to_string() };
        self.spellings.take_if(|spellings| !spellings.cover(module));
        module.function_text(func, self.spellings.get_or_insert_with(|| Spellings::new(module)))
    }

    pub fn show(&mut self, title: &str, ir: &str) {
        let gap = if self.text.is_empty() { "" } else { "\n" };
        self.text += &format!("{gap}// after {title}\n{ir}");
    }

    pub fn note(&mut self, note: &str) {
        self.text += &format!("note: {note}\n");
    }

    /// Says why a watched pass has printed nothing, if it has not.
    pub fn account_for(&mut self, name: &str) {
        match self.watched[name] {
            Tally { has_changed: true, .. } => {}
            Tally { has_run: true, .. } => self.note(&format!("`{name}` ran, and changed nothing")),
            Tally { has_run: false, .. } => self.note(&format!("`{name}` did not run on this program")),
        }
    }

    pub fn into_text(self) -> String {
        self.text
    }
}
