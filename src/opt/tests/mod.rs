//! What the tests of the passes share. A `pass_test!` shows a program's IR before and after one pass.

use super::passes::*;
use super::*;
use crate::ir::Promise;
use crate::options::{Level, Target};
use crate::source::{Files, Source};

fn lowered(program: &str) -> Module {
    crate::front_end(&mut Files::new(&Source::new("test.mbt", program)), &Options::default())
        .expect("it lowers")
        .0
}

/// A module on its way through some passes.
struct Bench {
    module: Module,
    context: Context,
}

impl Bench {
    fn new(program: &str) -> Bench {
        let setting = Setting::new(Target::Wasm1, Level::O2, false);
        let context = Context::new(setting, schedule::CLEANING, Vec::new(), Trace::default());
        Bench { module: lowered(program), context }
    }

    /// Runs the passes whatever their levels and targets. The verifier checks that their needs are met.
    fn run(&mut self, passes: &[Pass]) -> &mut Bench {
        for &pass in passes {
            self.module.promises.extend(pass.needs);
            self.context.run(&mut self.module, &[Pass { runs: |_| true, ..pass }]);
        }
        self
    }

    fn text(&mut self) -> String {
        self.run(&[TREE_SHAKING]).module.to_string()
    }
}

/// Lowers the program, runs `prepare`, and takes a snapshot around `passes`, which must change something.
fn around(name: &str, program: &str, prepare: &[Pass], passes: &[Pass]) {
    let mut bench = Bench::new(program);
    let (before, after) = (bench.run(prepare).text(), bench.run(passes).text());
    assert_ne!(before, after);
    let text = format!("{}\n\n---- before ----\n{before}\n---- after ----\n{after}", program.trim());
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, text);
    });
}

const AS_LOWERED: &[Pass] = &[];
const UNMARKED: &[Pass] = &[TAIL_CALL_ELIMINATION, UNMARK_TAIL_CALLS];
const CLEANED: &[Pass] = &[TAIL_CALL_ELIMINATION, UNMARK_TAIL_CALLS, CLEAN];
const SPLIT: &[Pass] = &[TAIL_CALL_ELIMINATION, UNMARK_TAIL_CALLS, CLEAN, TREE_SHAKING, SPLIT_SHAPES];

macro_rules! pass_test {
    ($name:ident, $prepare:expr, $passes:expr, $program:expr) => {
        #[test]
        fn $name() {
            around(stringify!($name), $program, $prepare, &$passes);
        }
    };
}

fn optimise(module: &mut Module, target: Target, level: Level) {
    super::run(module, &Options { target, level, ..Options::default() });
}

// These come last, to see the macro.
mod calls;
mod heap;
mod local;
mod loops;
mod promises;
mod table;
