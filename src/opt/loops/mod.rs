//! Passes over loops.

pub mod hoist;
pub mod idle;
pub mod nest;
pub mod outline;
pub mod peel;
pub mod registers;
pub mod rotate;
pub mod unroll;
pub mod version;
