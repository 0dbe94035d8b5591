//! Passes over loops.

pub mod hoist;
pub mod idle;
pub mod outline;
pub mod registers;
pub mod rotate;
pub mod unroll;
pub mod version;
