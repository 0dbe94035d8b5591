//! A map that can be wound back, for facts that hold only until the end of a body.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct Scoped<K, V> {
    entries: FxHashMap<K, V>,
    /// Each change, as the key and what it held before.
    trail: Vec<(K, Option<V>)>,
}

impl<K: Copy + Eq + Hash, V: Copy> Scoped<K, V> {
    pub fn new() -> Self {
        Self { entries: FxHashMap::default(), trail: Vec::new() }
    }

    pub fn get(&self, key: K) -> Option<V> {
        self.entries.get(&key).copied()
    }

    pub fn set(&mut self, key: K, value: V) {
        self.trail.push((key, self.entries.insert(key, value)));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Undoes every change since the mark was taken.
    pub fn rewind(&mut self, mark: usize) {
        for (key, before) in self.trail.drain(mark..).rev() {
            match before {
                Some(value) => self.entries.insert(key, value),
                None => self.entries.remove(&key),
            };
        }
    }
}
