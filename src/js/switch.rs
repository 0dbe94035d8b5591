//! Keeps the largest Int out of a `switch`. V8 counts past it as it fills a jump table, and aborts.
//!
//! ```text
//! switch (x) { case 2147483647: … }   =>   switch (x - 1 | 0) { case 2147483646: … }
//! ```

use rustc_hash::FxHashSet;

use super::tree::{Expr, Stmt, infix, int};

pub fn switch(subject: Expr, mut cases: Vec<(Vec<i32>, Vec<Stmt>)>) -> Stmt {
    let keys: FxHashSet<i32> = cases.iter().flat_map(|(keys, _)| keys).copied().collect();
    // The smallest keys wrap round to the top, so one step may not be enough.
    let mut shift = 0;
    while keys.contains(&i32::MAX.wrapping_add(shift)) {
        shift += 1;
    }
    if shift == 0 {
        return Stmt::Switch(subject, cases);
    }
    for key in cases.iter_mut().flat_map(|(keys, _)| keys) {
        *key = key.wrapping_sub(shift);
    }
    let site = subject.site;
    Stmt::Switch(infix(infix(subject, "-", int(shift)), "|", int(0)).at(site), cases)
}
