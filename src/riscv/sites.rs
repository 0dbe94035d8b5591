//! The table that lets a runtime explain a failure. It lies outside the text section, and a runtime
//! that does not know it loses only the explanation. runtime-riscv/runtime.c declares its C types.

use std::collections::BTreeSet;
use std::fmt;

use rustc_hash::FxHashMap;

use super::assembly::{Symbol, Symbols};
use crate::ir::{Module, Site};

pub const TABLE: &str = "mbt2wasm_sites";
/// The bytes before the table's first entry, and those of each entry.
pub const HEADER_SIZE: u32 = 16;
pub const ENTRY_SIZE: u32 = 32;

/// An `ebreak`, or the place to which a call returns.
pub struct Entry<'a> {
    pub address: Symbol,
    /// A call has none.
    pub message: Option<&'a str>,
    pub site: Option<Site>,
    /// The size of the frame there. With none, the return address is still in its register.
    pub frame: i64,
}

pub struct Sites<'a> {
    module: &'a Module,
    /// In the order of their addresses.
    pub entries: Vec<Entry<'a>>,
}

impl<'a> Sites<'a> {
    pub fn new(module: &'a Module) -> Self {
        Sites { module, entries: Vec::new() }
    }

    pub fn print(&self, symbols: &Symbols, out: &mut fmt::Formatter) -> fmt::Result {
        if self.entries.is_empty() {
            return Ok(());
        }
        let (mut strings, mut places) = (Strings::default(), BTreeSet::new());
        writeln!(out, "\n\t.global {TABLE}\n{TABLE}:")?;
        let has_places = self.entries.iter().any(|entry| entry.site.is_some());
        let file = label("text", has_places.then(|| strings.number(&self.module.file)));
        writeln!(out, "\t.dword {file}, {}  # file, count", self.entries.len())?;
        writeln!(out, "\t# address, message, place, frame size")?;
        for Entry { address, message, site, frame } in &self.entries {
            let message = label("text", message.map(|message| strings.number(message)));
            writeln!(out, "\t.dword {}, {message}, {}, {frame}", symbols.name(*address), place(*site))?;
            let mut site = *site;
            while let Some(new) = site.filter(|&site| places.insert(site)) {
                site = self.module.sites[new].inlined_at;
            }
        }
        if has_places {
            writeln!(out, "\t# function, line, column, inlined at")?;
        }
        for site in places {
            let data = &self.module.sites[site];
            let (name, function) = (place(Some(site)), label("text", Some(strings.number(&data.function))));
            writeln!(
                out,
                "{name}:\t.dword {function}, {}, {}, {}",
                data.line,
                data.column,
                place(data.inlined_at)
            )?;
        }
        for (number, text) in (0..).zip(strings.texts) {
            writeln!(out, "{}:\t.string {}", label("text", Some(number)), quoted(text))?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Strings<'a> {
    texts: Vec<&'a str>,
    numbers: FxHashMap<&'a str, u32>,
}

impl<'a> Strings<'a> {
    fn number(&mut self, text: &'a str) -> u32 {
        *self.numbers.entry(text).or_insert_with(|| {
            self.texts.push(text);
            self.texts.len() as u32 - 1
        })
    }
}

/// A pointer to one of a family of labels, or a null pointer.
fn label(family: &str, number: Option<u32>) -> impl fmt::Display {
    fmt::from_fn(move |f| match number {
        Some(number) => write!(f, ".L{family}{number}"),
        None => f.write_str("0"),
    })
}

fn place(site: Option<Site>) -> impl fmt::Display {
    label("place", site.map(Site::as_u32))
}

fn quoted(text: &str) -> String {
    let escape = |byte: u8| match byte {
        b'"' | b'\\' | ..b' ' | 0x7f.. => format!("\\{byte:03o}"),
        _ => char::from(byte).into(),
    };
    format!("\"{}\"", text.bytes().map(escape).collect::<String>())
}
