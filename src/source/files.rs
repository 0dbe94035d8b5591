//! The files of one compilation.

use std::ops::Index;

use cranelift_entity::{EntitySet, PrimaryMap};

use super::{FileId, Source};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Files {
    sources: PrimaryMap<FileId, Source>,
    library: EntitySet<FileId>,
}

impl Files {
    pub fn new(main: &Source) -> Self {
        let mut files = Self::default();
        files.add(main.clone());
        files
    }

    pub fn add(&mut self, source: Source) -> FileId {
        self.sources.push(source)
    }

    /// Adds a file that comes with the compiler. It may use intrinsics, and its failures are
    /// reported where the program called it.
    pub fn add_library(&mut self, source: Source) -> FileId {
        let file = self.add(source);
        self.library.insert(file);
        file
    }

    pub fn is_library(&self, file: FileId) -> bool {
        self.library.contains(file)
    }
}

impl Index<FileId> for Files {
    type Output = Source;

    fn index(&self, file: FileId) -> &Source {
        &self.sources[file]
    }
}
