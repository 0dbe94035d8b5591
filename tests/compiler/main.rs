//! Tests of the compiler that run no program: its messages, its text outputs and its command.

/// A test for each named text, whose snapshot is what `$render` makes of it.
macro_rules! snapshots {
    ($render:ident; $($name:ident: $text:expr,)*) => {$(
        #[test]
        fn $name() {
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($render($text)) });
        }
    )*};
}

mod attributes;
mod command;
mod files;
mod guest_errors;
mod javascript;
mod limits;
mod passes;
mod recovery;
mod riscv;
mod scheme;
mod syntax_errors;
mod syntax_tree;
mod tour;
mod type_errors;
mod wasm;
