//! Keeps what can be kept of text that has a syntax error, so that the rest of the program is checked
//! as if that text were right: all of a function but one [`statement`], or else the head of the [`item`].

pub mod item;
pub mod statement;
