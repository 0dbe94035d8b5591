//! The JavaScript back end: an ES module whose default export is `main`.
//!
//! [`function`] turns the IR into a [`tree`] with nested expressions, [`structure`] recovers `if` and
//! `while` from its jumps, and [`print`] writes it out.

mod data;
mod debug;
mod flatten;
mod function;
mod names;
mod operation;
mod pending;
mod print;
mod print_expr;
mod scope;
mod structure;
mod switch;
mod tree;
mod uses;
mod variables;

use crate::ir::{Function, Module, TooLarge};
use crate::options::Options;
use crate::source::Source;
use print::Printer;
use scope::Scope;

/// Arguments travel on the engine's stack, of which a browser's worker has little.
const MAX_PARAMS: usize = 10_000;

pub fn emit(module: &Module, source: &Source, options: &Options) -> Result<Vec<u8>, TooLarge> {
    module.functions.values().try_for_each(check_size)?;
    let mut scope = Scope::new(module, options.strip);
    let mut printer = Printer::default();
    printer.write("// Compiled by mbt2wasm. It expects the minimbt_* functions on globalThis.\n");

    for (func, function) in &module.functions {
        let body = function::translate(&mut scope, function);
        printer.write("\n");
        if func == module.entry {
            printer.write("export default ");
        }
        let params: Vec<_> = function.params.iter().map(|&param| variables::local(param)).collect();
        printer.function(&scope.functions[func], &params, &body);
    }

    closure_makers(&scope, &mut printer);
    shared_variants(&scope, &mut printer);
    scope.support().iter().for_each(|paragraph| printer.write(&format!("\n{paragraph}")));
    if !options.strip {
        printer.write(&format!("\n{}", debug::table(module, &printer.marks)));
    }
    if options.source_map {
        printer.write(&debug::source_map(module, source, &printer.marks));
    }
    Ok(printer.text.into_bytes())
}

fn check_size(function: &Function) -> Result<(), TooLarge> {
    if function.params.len() <= MAX_PARAMS {
        return Ok(());
    }
    let mut site = function.body.exit.site;
    function.body.each_stmt(&mut |stmt| site = site.or(stmt.site));
    let message = format!("`{}` has more than {MAX_PARAMS} parameters and captured variables", function.name);
    Err(TooLarge { message, site })
}

/// A closure made in place would share its maker's variables, and move them to the heap.
fn closure_makers(scope: &Scope, printer: &mut Printer) {
    for (&(func, captures), maker) in &scope.closure_makers {
        let params: Vec<_> =
            (0..scope.module.functions[func].params.len()).map(|n| format!("v{n}")).collect();
        let (captured, own, all) =
            (params[..captures].join(", "), params[captures..].join(", "), params.join(", "));
        let name = &scope.functions[func];
        printer
            .write(&format!("\nfunction {maker}({captured}) {{\n  return ({own}) => {name}({all});\n}}\n"));
    }
}

fn shared_variants(scope: &Scope, printer: &mut Printer) {
    let objects = scope.layouts.values().flat_map(|layout| layout.shared_objects());
    for (index, (name, object)) in objects.enumerate() {
        printer.write(&format!("{}const {name} = ", if index == 0 { "\n" } else { "" }));
        printer.expr(&object);
        printer.write(";\n");
    }
}
