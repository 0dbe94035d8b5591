//! Identifiers for source names, clear of each other and of everything that JavaScript or we use.

use rustc_hash::{FxHashMap, FxHashSet};

const KEYWORDS: &str = "arguments async await break case catch class const continue debugger default delete \
    do else enum eval export extends false finally for function if implements import in instanceof interface \
    let new null package private protected public return static super switch this throw true try typeof var \
    void while with yield";

/// The globals that a module mentions, and the names in `support.js`.
const TAKEN: &str = "Array Error Float64Array Infinity Int32Array Math NaN Object Uint8Array \
    globalThis undefined main globals spilled debugInfo sourceFile failure outOfBounds toInt newNumbers \
    newArray extraInts extraDoubles extraObjects";

/// One scope of names.
#[derive(Default)]
pub struct Names {
    taken: FxHashSet<String>,
    repeats: FxHashMap<String, u32>,
}

impl Names {
    /// The top level of a module.
    pub fn of_module() -> Names {
        let taken = KEYWORDS.split(' ').chain(TAKEN.split(' ')).map(String::from).collect();
        Names { taken, ..Names::default() }
    }

    /// The properties of an object.
    pub fn of_object() -> Names {
        Names { taken: ["__proto__".into()].into_iter().collect(), ..Names::default() }
    }

    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let mut name = stem.clone();
        while !self.taken.insert(name.clone()) {
            let repeats = self.repeats.entry(stem.clone()).or_insert(1);
            *repeats += 1;
            name = format!("{stem}${repeats}");
        }
        name
    }
}

pub fn is_identifier_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

/// `map[Int, Bool]` becomes `map_Int_Bool`. The result never looks like a local or a host's helper.
fn identifier(name: &str) -> String {
    let words: Vec<_> = name.split(|c| !is_identifier_part(c)).filter(|word| !word.is_empty()).collect();
    let joined = words.join("_");
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_local = joined.strip_prefix('v').is_some_and(is_number);
    if joined.is_empty() || is_number(&joined) || is_local || joined.starts_with("minimbt_") {
        format!("_{joined}")
    } else {
        joined
    }
}

/// A string literal. Plain JSON is one.
pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn source_names_keep_clear() {
        let mut names = Names::of_module();
        let wanted = ["sum", "sum", "class", "Math", "v1", "minimbt_sin", "map[Int, Bool]", "+", "0"];
        let given = ["sum", "sum$2", "class$2", "Math$2", "_v1", "_minimbt_sin", "map_Int_Bool", "_", "_0"];
        assert_eq!(wanted.map(|name| names.fresh(name)), given);
        assert_eq!(Names::of_object().fresh("__proto__"), "__proto__$2");
    }
}
