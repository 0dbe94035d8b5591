//! Modules that cannot be run, and what is said of each.

use mbt_run::{Error, Host, Limits};
use mbt2wasm::{Emit, Target};
use wasm_encoder::ValType::{self, F64, I32};
use wasm_encoder::{ConstExpr, GlobalSection, GlobalType, HeapType, Module};

use crate::helpers::module;
use crate::{Folder, compile, compile_for};

const ANSWER: &str = "fn main { print_int(42) }";

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, reason: &str) {
    Folder::with("bad.wasm", bytes).run(&["bad.wasm"]).failed(1, &format!("cannot run bad.wasm: {reason}"));
}

#[test]
fn empty() {
    refused("", "it is empty");
}

#[test]
fn saved_as_text_by_powershell() {
    let module = compile_for(Target::WasmGc, ANSWER);
    let utf16 = module.iter().flat_map(|&byte| [byte, 0]);
    refused([0xff, 0xfe].into_iter().chain(utf16).collect::<Vec<_>>(), "it was saved as UTF-16 text");
    refused([b"\xef\xbb\xbf", &module[..]].concat(), "it was saved as UTF-8 text");
}

#[test]
fn more_globals_than_the_engine_can_set_up() {
    let mut globals = GlobalSection::new();
    for _ in 0..70_000 {
        let ty = GlobalType { val_type: ValType::FUNCREF, mutable: true, shared: false };
        globals.global(ty, &ConstExpr::ref_null(HeapType::FUNC));
    }
    let mut module = Module::new();
    module.section(&globals);
    refused(module.finish(), "it has 70000 globals that hold references, and the limit is 60000");
}

#[test]
fn text() {
    let text = compile("answer.mbt", ANSWER, |options| options.emit = Some(Emit::Wat));
    refused(text, "it is not a binary WebAssembly module");
}

#[test]
fn other_outputs_of_the_compiler() {
    let folder = Folder::with("a.mjs", compile_for(Target::Js, ANSWER))
        .and("a.s", compile_for(Target::Riscv, ANSWER))
        .and("a.wasm", compile_for(Target::WasmGc, ANSWER));
    folder.run(&["a.mjs"]).failed(2, "`mbt-run --target js foo.mbt`");
    folder.run(&["a.s"]).failed(2, "`mbt-run --target riscv foo.mbt`");
    folder.run(&["a.wasm", "--target=js"]).failed(2, "already compiled to WebAssembly");
}

#[test]
fn truncated_anywhere() {
    let host = Host::new(Limits::default()).unwrap();
    let module = compile("answer.mbt", ANSWER, |options| options.strip = true);
    for length in 1..module.len() {
        let result = host.capture(&module[..length], b"").result;
        assert!(
            matches!(&result, Err(Error::Module(why)) if why.contains("truncated")),
            "{length}: {result:?}"
        );
    }
}

#[test]
fn invalid() {
    refused(module(&[], |code| code.i32_add()), "it is not valid WebAssembly: at offset 56: type mismatch");
}

#[test]
fn an_import_that_is_lacking() {
    let beep = compile("beep.mbt", "fn main { print_int(beep(440)) }", |options| options.externs = true);
    refused(beep, "it imports `moonbit.minimbt_beep`, which mbt-run does not provide");
    let wasi = module(&[("wasi_snapshot_preview1.sched_yield", &[], &[I32])], |code| code);
    refused(wasi, "it imports `wasi_snapshot_preview1.sched_yield`, which mbt-run does not provide");
}

#[test]
fn an_import_of_the_wrong_type() {
    refused(
        module(&[("moonbit.minimbt_print_int", &[F64], &[])], |code| code),
        "it imports `moonbit.minimbt_print_int` as (f64) -> (), but that is (i32) -> ()",
    );
}
