//! Passes that choose how data is represented. Splitting shapes by flow lets each of the others
//! decide for one family of objects, from all that the program does with that family.

pub mod columns;
pub mod defunctionalise;
pub mod fixed_arrays;
pub mod immediates;
pub mod merge_shapes;
pub mod pool_globals;
pub mod singletons;
pub mod split_shapes;
pub mod unbox;
pub mod unbuilt;
pub mod unread;
