//! The helpers that other compilers' modules import, though ours do without them.

use mbt_run::{Host, Limits};
use wasm_encoder::ValType::{self, F64, I32};
use wasm_encoder::{
    CodeSection, EntityType, ExportKind, ExportSection, Function, FunctionSection, ImportSection,
    InstructionSink, MemArg, MemoryType, Module, TypeSection,
};

/// A function's `module.name`, parameters and results.
type Import<'a> = (&'a str, &'a [ValType], &'a [ValType]);

const PRINT_INT: Import = ("moonbit.minimbt_print_int", &[I32], &[]);

/// A module that imports the memory and `imports`, and exports `body` as `_start`.
pub fn module(
    imports: &[Import<'_>],
    body: impl for<'a, 'b> FnOnce(&'a mut InstructionSink<'b>) -> &'a mut InstructionSink<'b>,
) -> Vec<u8> {
    let (mut types, mut imported) = (TypeSection::new(), ImportSection::new());
    let memory =
        MemoryType { minimum: 10, maximum: None, memory64: false, shared: false, page_size_log2: None };
    imported.import("moonbit", "memory", memory);
    for &(name, params, results) in imports {
        let (module, name) = name.split_once('.').unwrap();
        imported.import(module, name, EntityType::Function(types.len()));
        types.ty().function(params.iter().copied(), results.iter().copied());
    }
    let start = types.len();
    types.ty().function([], []);
    let mut function = Function::new([]);
    body(&mut function.instructions()).end();
    let mut module = Module::new();
    module
        .section(&types)
        .section(&imported)
        .section(FunctionSection::new().function(start))
        .section(ExportSection::new().export("_start", ExportKind::Func, start))
        .section(CodeSection::new().function(&function));
    module.finish()
}

/// What a module prints, or else its error.
fn outcome(module: &[u8]) -> String {
    let run = Host::new(Limits::default()).unwrap().capture(module, b"");
    run.result.map_or_else(|error| error.to_string(), |()| String::from_utf8(run.output).unwrap())
}

#[test]
fn conversion_gives_zero_out_of_range() {
    let cases =
        [(-2.9, "-2"), (2147483647.0, "2147483647"), (2147483647.5, "0"), (-3e9, "0"), (f64::NAN, "0")];
    for name in ["moonbit.minimbt_int_of_float", "moonbit.minimbt_truncate"] {
        for (value, expected) in cases {
            let imports = [PRINT_INT, (name, &[F64], &[I32])];
            assert_eq!(
                outcome(&module(&imports, |code| code.f64_const(value.into()).call(1).call(0))),
                expected
            );
        }
    }
}

#[test]
fn each_function_of_a_double_is_the_right_one() {
    let cases: [(&str, f64, &str); 7] = [
        ("floor", -1.5, "-2000"),
        ("abs_float", -1.5, "1500"),
        ("sqrt", 2.0, "1414"),
        ("sin", 1.0, "841"),
        ("cos", 1.0, "540"),
        ("tan", 1.0, "1557"),
        ("atan", 1.0, "785"),
    ];
    for (name, argument, thousandths) in cases {
        let module = module(&[PRINT_INT, (&format!("moonbit.minimbt_{name}"), &[F64], &[F64])], |code| {
            code.f64_const(argument.into())
                .call(1)
                .f64_const(1000.0.into())
                .f64_mul()
                .i32_trunc_f64_s()
                .call(0)
        });
        assert_eq!(outcome(&module), thousandths, "{name}");
    }
}

#[test]
fn arrays_are_aligned_and_filled_to_their_end() {
    let imports: [Import; 3] = [
        PRINT_INT,
        ("moonbit.minimbt_malloc", &[I32], &[I32]),
        ("moonbit.minimbt_create_float_array", &[I32, F64], &[I32]),
    ];
    let element = |index: u64| MemArg { offset: 8 * index, align: 3, memory_index: 0 };
    let module = module(&imports, |code| {
        code.i32_const(3).call(1).call(0);
        code.i32_const(1_000_000).f64_const(5.0.into()).call(2).call(0);
        code.i32_const(8).f64_load(element(999_999)).i32_trunc_f64_s().call(0);
        code.i32_const(8).f64_load(element(1_000_000)).i32_trunc_f64_s().call(0)
    });
    assert_eq!(outcome(&module), "0850");
}

#[test]
fn an_impossible_array_is_an_error() {
    for name in ["moonbit.minimbt_create_array", "moonbit.minimbt_create_ptr_array"] {
        for (length, error) in [(-1, "negative array length"), (1 << 30, "out of memory")] {
            let module = module(&[(name, &[I32, I32], &[I32])], |code| {
                code.i32_const(length).i32_const(1).call(0).drop()
            });
            assert_eq!(outcome(&module), error);
        }
    }
}

#[test]
fn memory_ends_where_the_module_thinks_it_does() {
    let load = |address| {
        let byte = MemArg { offset: 0, align: 0, memory_index: 0 };
        outcome(&module(&[PRINT_INT], |code| code.i32_const(address).i32_load8_u(byte).call(0)))
    };
    assert_eq!([load(655_359), load(655_360), load(-1)], ["0", "index out of bounds", "index out of bounds"]);
}
