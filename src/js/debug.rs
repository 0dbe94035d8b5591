//! The ways back to the source: a table for a host's backtraces, and a source map for debuggers.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::print::Mark;
use crate::ir::{Module, Site};
use crate::source::Source;
use crate::source_map;

/// `export const debugInfo = …`, as docs/javascript.md describes it.
pub fn table(module: &Module, marks: &[Mark]) -> String {
    let mut places = Places { module, indices: FxHashMap::default(), rows: Vec::new() };
    let calls = marks.iter().filter(|mark| mark.is_call);
    let calls: Vec<_> =
        calls.filter_map(|mark| Some([mark.line + 1, mark.column + 1, places.index(mark.site?)])).collect();
    let table = json!({ "file": module.file, "places": places.rows, "calls": calls });
    format!("export const debugInfo = {table};\n")
}

/// The comment that ends a module compiled with `-g`.
pub fn source_map(module: &Module, source: &Source, marks: &[Mark]) -> String {
    let mut places: Vec<_> =
        marks.iter().filter_map(|mark| Some((mark.line, mark.column, &module.sites[mark.site?]))).collect();
    places.dedup_by_key(|&mut (line, column, _)| (line, column));
    format!("//# sourceMappingURL={}\n", source_map::data_url(source, places.into_iter()))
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
