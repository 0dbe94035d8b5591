//! Puts the sections of a module together.

use rustc_hash::FxHashMap;
use wasm_encoder::*;

use super::code::Failure;
use super::heap::MINIMUM_PAGES;
use super::marks::Mark;
use super::unit::Unit;
use super::{debug, failure};
use crate::options::Emit;
use crate::source::Source;
use crate::source_map;

/// The module from which everything is imported.
const HOST: &str = "moonbit";

pub fn module(unit: &Unit, failure_getter: Option<u32>, source: &Source) -> Vec<u8> {
    let options = unit.options;
    let mut module = Module::new();
    declarations(unit, failure_getter, &mut module);
    let marks = code(unit, &mut module);
    if !unit.data.is_empty() {
        let mut data = DataSection::new();
        for segment in &unit.data {
            data.passive(segment.iter().copied());
        }
        module.section(&data);
    }

    let is_text = options.emit == Some(Emit::Wat);
    if !options.strip {
        module.section(&names(unit, is_text));
    }
    if !options.strip && !is_text {
        module.section(&custom(debug::SECTION_NAME, debug_section(unit, &marks)));
    }
    if options.source_map && !is_text {
        let places =
            marks.iter().filter_map(|(offset, mark)| Some((0, *offset, &unit.module.sites[mark.site?])));
        let mut url = Vec::new();
        source_map::data_url(source, places).encode(&mut url);
        module.section(&custom("sourceMappingURL", url));
    }
    module.finish()
}

/// Every section that comes before the code.
fn declarations(unit: &Unit, failure_getter: Option<u32>, module: &mut Module) {
    module.section(&unit.types.section);

    let mut imports = ImportSection::new();
    for &(name, ty) in &unit.imports {
        imports.import(HOST, name, EntityType::Function(ty));
    }
    if unit.uses_memory {
        let minimum = MINIMUM_PAGES.into();
        let memory =
            MemoryType { minimum, maximum: None, memory64: false, shared: false, page_size_log2: None };
        imports.import(HOST, "memory", memory);
    }
    if !imports.is_empty() {
        module.section(&imports);
    }

    let mut functions = FunctionSection::new();
    for function in &unit.functions {
        functions.function(function.ty);
    }
    module.section(&functions);

    if unit.uses_table {
        let size = unit.table.len() as u64;
        let element_type = RefType::FUNCREF;
        let table =
            TableType { element_type, table64: false, minimum: size, maximum: Some(size), shared: false };
        module.section(TableSection::new().table(table));
    }
    if !unit.globals.is_empty() {
        module.section(&unit.globals);
    }
    if let Some(getter) = failure_getter {
        module.section(ExportSection::new().export(failure::EXPORT_NAME, ExportKind::Func, getter));
    }
    module.section(&StartSection { function_index: unit.function_index(unit.module.entry) });
    if !unit.table.is_empty() {
        let (mut elements, functions) = (ElementSection::new(), Elements::Functions(unit.table[..].into()));
        module.section(match unit.uses_table {
            true => elements.active(None, &ConstExpr::i32_const(0), functions),
            false => elements.declared(functions),
        });
    }
    if !unit.data.is_empty() {
        module.section(&DataCountSection { count: unit.data.len() as u32 });
    }
}

/// Writes the code section, and gives each mark with its offset in the module.
fn code<'u>(unit: &'u Unit, module: &mut Module) -> Vec<(u32, &'u Mark)> {
    let mut section = CodeSection::new();
    let mut marks = Vec::new();
    for function in &unit.functions {
        let start = (section.raw(&function.body).byte_len() - function.body.len()) as u32;
        marks.extend(function.marks.iter().map(|mark| (start + mark.offset, mark)));
    }
    let first_body = (module.section(&section).len() - section.byte_len()) as u32;
    marks.iter_mut().for_each(|(offset, _)| *offset += first_body);
    marks
}

fn debug_section(unit: &Unit, marks: &[(u32, &Mark)]) -> Vec<u8> {
    let mut writer = debug::Writer::new(unit.module);
    for &(offset, mark) in marks.iter().filter(|(_, mark)| mark.may_trap) {
        let message = mark.failure.map(|failure| match failure {
            Failure::Builtin(message) => message,
            Failure::Message(message) => &unit.module.messages[message],
        });
        writer.record(offset, message, mark.site);
    }
    writer.finish()
}

/// Backtraces need the names of functions. Text is for reading, so it also names imports and globals.
fn names(unit: &Unit, is_text: bool) -> NameSection {
    let imports = unit.imports.iter().map(|&(name, _)| name);
    let functions = (0..).zip(imports.chain(unit.functions.iter().map(|function| &function.name[..])));
    let mut section = NameSection::new();
    section.functions(&distinct(functions.skip(if is_text { 0 } else { unit.imports.len() })));
    if is_text {
        section.globals(&distinct((0..).zip(unit.global_names.iter().map(String::as_str))));
    }
    section
}

fn distinct<'n>(names: impl Iterator<Item = (u32, &'n str)>) -> NameMap {
    let (mut map, mut seen) = (NameMap::new(), FxHashMap::default());
    for (index, name) in names {
        match *seen.entry(name).and_modify(|count| *count += 1).or_insert(1) {
            1 => map.append(index, name),
            count => map.append(index, &format!("{name}'{count}")),
        }
    }
    map
}

fn custom(name: &str, data: Vec<u8>) -> CustomSection<'_> {
    CustomSection { name: name.into(), data: data.into() }
}
