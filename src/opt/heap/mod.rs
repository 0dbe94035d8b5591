//! Passes that choose how data is represented. Splitting shapes by flow lets each of the others
//! decide for one family of objects, from all that the program does with that family.

pub mod arrays_to_records;
pub mod dead_fields;
pub mod defunctionalise;
pub mod heap_to_globals;
pub mod immediates;
pub mod merge_shapes;
pub mod pool_globals;
pub mod rapid_type_analysis;
pub mod split_shapes;
pub mod structure_of_arrays;
pub mod unbox;
