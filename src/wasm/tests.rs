//! Limits that are quicker to reach from the IR than from source.

use cranelift_entity::EntityRef;

use super::*;
use crate::ir::{Body, Exit, Function, Global, GlobalData, Goto, Op, Operand, SiteData, Stmt, Type, Unary};

/// A program with one global, whose entry repeats what `write` gives on line after line.
fn repeating(lines: u32, write: impl Fn(&mut Function, Global) -> Vec<Stmt>) -> ir::Module {
    let mut module = ir::Module::default();
    let global = module.globals.push(GlobalData { name: "g".into(), initial: Operand::Int(0) });
    let mut main = Function { name: "main".into(), ..Function::default() };
    let mut stmts = Vec::new();
    for line in 1..=lines {
        let site = Some(module.sites.push(SiteData {
            function: "main".into(),
            file: Default::default(),
            line,
            column: 1,
            inlined_at: None,
        }));
        stmts.extend(write(&mut main, global).into_iter().map(|stmt| Stmt { site, ..stmt }));
    }
    main.body = Body::new(stmts, Exit::new(Goto::Return, [], None));
    module.entry = module.functions.push(main);
    module
}

fn emit_for(target: Target, module: &ir::Module, emit_as: Option<Emit>) -> Result<Vec<u8>, TooLarge> {
    emit(module, &Source::new("test.mbt", ""), &Options { target, emit: emit_as, ..Options::default() })
}

#[test]
fn a_long_function_falls_back_to_small_code() {
    let module = repeating(170_000, |main, global| {
        let result = main.new_value(Type::Int);
        vec![
            Stmt::new([result], Op::Unary(Unary::DoubleToInt), [Operand::double(0.1)], None),
            Stmt::new([], Op::SetGlobal(global), [result.into()], None),
        ]
    });
    assert!(emit_for(Target::Wasm1, &module, None).unwrap().len() < limits::FUNCTION_BYTES);
}

#[test]
fn a_function_is_refused_where_it_passes_the_limit() {
    let mut function =
        encode::Encoded { name: "main".into(), body: vec![0; limits::FUNCTION_BYTES], ..<_>::default() };
    assert!(function.check_size().is_ok());

    let mark = |(index, offset): (usize, usize)| marks::Mark {
        offset: offset as u32,
        site: Some(ir::Site::new(index)),
        may_trap: false,
        failure: None,
    };
    function.body.extend([0; 20]);
    function.marks = [0, limits::FUNCTION_BYTES - 5, limits::FUNCTION_BYTES + 5]
        .into_iter()
        .enumerate()
        .map(mark)
        .collect();
    let refusal = function.check_size().unwrap_err();
    assert!(refusal.message.starts_with("`main` is too long"), "{refusal:?}");
    assert_eq!(refusal.site, Some(ir::Site::new(1)));
}

#[test]
fn parameters_and_results_past_the_limit_travel_in_globals() {
    let mut wide = Function { name: "wide".into(), results: vec![Type::Int; 1_001], ..Function::default() };
    wide.params = (0..1_001).map(|_| wide.new_value(Type::Int)).collect();
    wide.body.exit = Exit::new(Goto::Return, wide.params.iter().rev().map(|&param| param.into()), None);
    let mut module = repeating(1, |main, _| {
        let results: Vec<_> = (0..1_001).map(|_| main.new_value(Type::Int)).collect();
        vec![Stmt::new(results, Op::Call(ir::Func::new(1)), (0..1_001).map(Operand::Int), None)]
    });
    module.functions.push(wide);

    let text = String::from_utf8(emit_for(Target::WasmGc, &module, Some(Emit::Wat)).unwrap()).unwrap();
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains("i32.const 1000 global.set $overflow.1000"), "the caller passes the last argument");
    let (_, callee) = text.split_once("(func $wide").unwrap();
    let position = |code| callee.find(code).unwrap();
    assert!(position("global.get $overflow.1000") < position("local.get 0 global.set $overflow.1000"));
}
