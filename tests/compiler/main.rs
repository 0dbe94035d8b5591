//! Tests of the compiler that run no program: its messages, its text outputs and its command.

mod command;
mod files;
mod javascript;
mod limits;
mod syntax_errors;
mod syntax_tree;
mod type_errors;
