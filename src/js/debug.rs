//! The table through which a host turns the engine's stack trace into places in the source.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::print::Mark;
use crate::ir::{Module, Site};

/// `export const debugInfo = …`, as docs/javascript.md describes it.
pub fn table(module: &Module, marks: &[Mark]) -> String {
    let mut places = Places { module, indices: FxHashMap::default(), rows: Vec::new() };
    let calls = marks.iter().filter(|mark| mark.is_call);
    let calls: Vec<_> =
        calls.filter_map(|mark| Some([mark.line + 1, mark.column + 1, places.index(mark.site?)])).collect();
    let table = json!({ "file": module.file, "places": places.rows, "calls": calls });
    format!("export const debugInfo = {table};\n")
}

struct Places<'a> {
    module: &'a Module,
    indices: FxHashMap<Site, u32>,
    rows: Vec<Value>,
}

impl Places<'_> {
    fn index(&mut self, site: Site) -> u32 {
        if let Some(&index) = self.indices.get(&site) {
            return index;
        }
        let place = &self.module.sites[site];
        let caller = place.inlined_at.map(|caller| self.index(caller));
        let index = self.rows.len() as u32;
        self.rows.push(json!([&*place.function, place.line, place.column, caller]));
        self.indices.insert(site, index);
        index
    }
}
