//! Notices a program that is held up in a read or a write, where the engine cannot interrupt it.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Knows whether any of the streams that it watches is in the middle of a call.
#[derive(Default)]
pub struct Watchdog {
    busy: Arc<AtomicBool>,
}

impl Watchdog {
    pub fn watch<S>(&self, stream: S) -> Watched<S> {
        Watched { stream, busy: self.busy.clone() }
    }

    pub fn is_busy(&self) -> bool {
        self.busy.load(Relaxed)
    }
}

pub struct Watched<S> {
    pub stream: S,
    busy: Arc<AtomicBool>,
}

impl<S> Watched<S> {
    #[inline]
    fn during<T>(&mut self, call: impl FnOnce(&mut S) -> T) -> T {
        self.busy.store(true, Relaxed);
        let result = call(&mut self.stream);
        self.busy.store(false, Relaxed);
        result
    }
}

impl<S: Read> Read for Watched<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.during(|stream| stream.read(buffer))
    }
}

impl<S: Write> Write for Watched<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.during(|stream| stream.write(bytes))
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.during(|stream| stream.write_all(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.during(S::flush)
    }
}
