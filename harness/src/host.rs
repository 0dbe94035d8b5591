//! Configures wasmtime, and runs a module on a thread with a stack and a deadline of its own.

use std::io::{self, Cursor, Read, Write};
use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use wasmtime::{Collector, Config, Engine, Instance, Module, Store, UpdateDeadline};

use crate::budget::Budget;
use crate::console::Console;
use crate::error::{Error, cannot};
use crate::failure::{Fault, MAX_FRAMES};
use crate::heap::{ADDRESS_SPACE, PAGE};
use crate::limits::Limits;
use crate::state::{Heap, State};
use crate::trap::{self, Memory};
use crate::watchdog::Watchdog;
use crate::{helpers, module};

/// Stack for the engine and the helpers, beyond what the program may use.
const HOST_STACK: usize = 8 << 20;

/// How long past the time limit a read or a write may take.
const GRACE: Duration = Duration::from_secs(1);

/// An engine that runs modules within the same limits, any number of them and on any thread.
pub struct Host {
    engine: Engine,
    limits: Limits,
    on_stuck: fn(&Limits),
}

/// What a program printed, and how it ended.
#[derive(Debug)]
pub struct Run<W = Vec<u8>> {
    /// Where the output went.
    pub output: W,
    /// Whether the program ran to its end.
    pub result: Result<(), Error>,
}

impl Host {
    /// Starts an engine, which fails only on a machine that wasmtime does not support.
    pub fn new(limits: Limits) -> Result<Self, Error> {
        let mut config = Config::new();
        config
            .wasm_gc(true)
            .wasm_function_references(true)
            .wasm_memory64(false)
            .wasm_multi_memory(false)
            .collector(Collector::Copying)
            .gc_heap_initial_size(first_gc_heap(&limits))
            // Guard pages stand in for bounds checks, and a base that never moves stays in a register.
            .memory_reservation(ADDRESS_SPACE)
            .gc_heap_reservation(ADDRESS_SPACE)
            .memory_may_move(false)
            .gc_heap_may_move(false)
            // Otherwise each call through a table first checks that its entry is filled in.
            .table_lazy_init(false)
            .max_wasm_stack(limits.stack.bytes())
            .async_stack_size(limits.stack.bytes())
            .epoch_interruption(limits.timeout.is_some())
            .wasm_backtrace_max_frames(NonZeroUsize::new(MAX_FRAMES));
        #[cfg(target_os = "linux")]
        config.with_host_memory(std::sync::Arc::new(crate::pages::HugePages)).memory_init_cow(false);
        let engine =
            Engine::new(&config).map_err(|error| cannot("start wasmtime", io::Error::other(error)))?;
        Ok(Self { engine, limits, on_stuck: |_| () })
    }

    /// Has `handler` called when a program is past its time limit, and has been in a read or a write for a
    /// second. Nothing can interrupt it there, so the way to stop it is to end the process.
    pub fn on_stuck(self, handler: fn(&Limits)) -> Self {
        Self { on_stuck: handler, ..self }
    }

    /// Runs a module on the given input, and collects its output.
    pub fn capture(&self, wasm: &[u8], input: &[u8]) -> Run {
        self.run(wasm, Cursor::new(input.to_vec()), Vec::new())
    }

    /// Runs a module's start function, and then its export `_start`.
    ///
    /// `output` gets many small writes, so it should be buffered. It is flushed before each read that may
    /// block, and at the end, however the program ends.
    pub fn run<W>(&self, wasm: &[u8], input: impl Read + Send + 'static, output: W) -> Run<W>
    where
        W: Write + Send + 'static,
    {
        let watchdog = Watchdog::default();
        let console = Console::new(Box::new(watchdog.watch(input)), watchdog.watch(output));
        let state = State { console, heap: Heap::default(), budget: Budget::new(self.limits.memory) };
        let mut store = Store::new(&self.engine, state);
        store.limiter(|state| &mut state.budget);
        let result = self.load(wasm).and_then(|module| {
            let (ended, flushed) = self.supervise(&mut store, &watchdog, |store| {
                (start(store, &module), store.data_mut().console.flush())
            })?;
            let memory =
                Memory { refused: store.data().budget.refused, collected: store.gc_heap_capacity() > 0 };
            ended.map_err(|error| trap::explain(error, wasm, &self.limits, &memory))?;
            Ok(flushed?)
        });
        Run { output: store.into_data().console.output.stream, result }
    }

    fn load(&self, wasm: &[u8]) -> Result<Module, Error> {
        module::check_size(wasm).map_err(Error::Module)?;
        let module = Module::from_binary(&self.engine, wasm);
        let module = module.map_err(|refusal| Error::Module(module::diagnose(wasm, &refusal)))?;
        if module.get_export("_start").is_none() && !module::has_start_section(wasm) {
            return Err(Error::Module("it has no start section and no `_start`; is it truncated?".into()));
        }
        Ok(module)
    }

    /// Does `work` on a thread with enough stack, and interrupts it when its time is up.
    fn supervise<S: Send, T: Send>(
        &self,
        store: &mut Store<S>,
        watchdog: &Watchdog,
        work: impl FnOnce(&mut Store<S>) -> T + Send,
    ) -> Result<T, Error> {
        let deadline = self.limits.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        // Runs share the engine's epoch, so a tick may be meant for another.
        store.set_epoch_deadline(1);
        store.epoch_deadline_callback(move |_| match deadline {
            Some(deadline) if Instant::now() >= deadline => Ok(UpdateDeadline::Interrupt),
            _ => Ok(UpdateDeadline::Continue(1)),
        });
        thread::scope(|scope| {
            let (running, finished) = mpsc::channel::<()>();
            let worker = thread::Builder::new()
                .stack_size(self.limits.stack.bytes().saturating_add(HOST_STACK))
                .spawn_scoped(scope, move || {
                    let _running = running;
                    work(store)
                })
                .map_err(|error| cannot(&format!("reserve a stack of {}", self.limits.stack), error))?;
            let mut patience = self.limits.timeout.unwrap_or(Duration::MAX);
            let mut last_idle = None;
            while finished.recv_timeout(patience) == Err(RecvTimeoutError::Timeout) {
                self.engine.increment_epoch();
                patience = Duration::from_millis(10);
                if !watchdog.is_busy() {
                    last_idle = Some(Instant::now());
                } else if last_idle.get_or_insert_with(Instant::now).elapsed() > GRACE {
                    (self.on_stuck)(&self.limits);
                    last_idle = None;
                }
            }
            Ok(worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause)))
        })
    }
}

fn start<W: Write>(store: &mut Store<State<W>>, module: &Module) -> wasmtime::Result<()> {
    let imports: Vec<_> =
        module.imports().map(|import| helpers::resolve(store, &import)).collect::<Result<_, _>>()?;
    let instance = Instance::new(&mut *store, module, &imports)?;
    let Some(entry) = instance.get_func(&mut *store, "_start") else { return Ok(()) };
    let entry = entry.typed::<(), ()>(&*store);
    entry.map_err(|_| Fault::Unfit("its `_start` takes or returns values".into()))?.call(store, ())
}

/// wasmtime's copying collector grows the heap only once live data fills its half, and on the way there it
/// collects ever more often for ever less. So the heap starts large: pages cost nothing until they are used.
fn first_gc_heap(limits: &Limits) -> u64 {
    // A little of the limit is left for tables.
    let size = limits.memory.map_or(1 << 30, |limit| (limit.0 - limit.0 / 64).min(ADDRESS_SPACE));
    size / PAGE * PAGE
}
