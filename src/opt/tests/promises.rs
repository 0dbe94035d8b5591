//! What a module promises between passes.

use super::*;

#[test]
fn the_verifier_finds_each_broken_promise() {
    let program = "
        enum List { Nil; Cons(Int, List) }
        fn down(n: Int) -> List { if n == 0 { Nil } else { Cons(n, down(n - 1)) } }
        fn even(n: Int) -> Int { if n == 0 { 1 } else { odd(n - 1) } }
        fn odd(n: Int) -> Int { if n == 0 { 0 } else { even(n - 1) } }
        fn main { let _ = down([even, odd][read_int()](9)) }";
    let mut module = Bench::new(program)
        .run(&[UNMARK_TAIL_CALLS, CLEAN, TAIL_MODULO_CONS, MARK_TAIL_CALLS])
        .module
        .clone();
    for promise in [Promise::ImmutableEnums, Promise::NoClosures, Promise::NoTailCalls, Promise::NoTailCycles]
    {
        module.promises = [promise].into();
        assert!(crate::ir::verify(&module).unwrap_err().ends_with(&format!("{promise:?} does not hold")));
    }
}

#[test]
fn a_target_without_tail_calls_is_promised_no_cycle_of_them() {
    for level in [Level::O0, Level::O2, Level::Os] {
        let mut module = lowered(
            "fn again(go: Array[(Int) -> Int], n: Int) -> Int { if n == 0 { 0 } else { go[n % 2](n - 1) } }
             fn main { fn same(n: Int) -> Int { n }; let go = [same, same]
                       fn step(n) { again(go, n) }; go[read_int()] = step; print_int(step(9)) }",
        );
        module.proper_tail_calls = true;
        optimise(&mut module, Target::Wasm1, level);
        assert!(
            module.promises.is_superset(&[Promise::NoClosures, Promise::NoTailCycles].into()),
            "{level:?}"
        );
    }
}
