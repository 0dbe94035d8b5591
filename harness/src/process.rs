//! What the hosts that start another process have in common.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use tempfile::TempDir;

use crate::error::{Error, cannot};
use crate::host::Run;

/// Calls `run` with files for its input and output. Unlike pipes, they never make either side wait.
pub fn capture(input: &[u8], run: impl FnOnce(File, File) -> Result<(), Error>) -> Run {
    let mut output = Vec::new();
    let attempt = || {
        let (mut stdin, mut stdout) = (tempfile::tempfile()?, tempfile::tempfile()?);
        stdin.write_all(input)?;
        stdin.rewind()?;
        let result = run(stdin, stdout.try_clone()?);
        stdout.rewind()?;
        stdout.read_to_end(&mut output)?;
        result
    };
    let result = attempt();
    Run { output, result }
}

pub fn scratch_folder() -> io::Result<TempDir> {
    let parent = std::path::absolute(std::env::temp_dir())?;
    tempfile::tempdir_in(parent).map_err(|error| cannot("make a temporary folder", error))
}
