//! A case: a source file, and the files of the same name beside it that say what must come of it.

use std::path::Path;
use std::{fs, io};

use clap::ValueEnum;
use libtest_mimic::Failed;
use mbt2wasm::{Emit, Level, Options, Source, Target};

use crate::hosts::{Host, Job};

const NOT_SOURCE: [&str; 6] = ["in", "ans", "trap", "err", "types", "md"];

pub struct Case {
    pub name: String,
    pub source: Source,
    /// `.in`: standard input.
    input: Vec<u8>,
    /// `.ans`: standard output, but for white space at its ends.
    pub answer: Option<Vec<u8>>,
    /// `.trap`: words of the run-time error that follows the output.
    trap: Option<String>,
    /// `.err`: compilation fails, at this line if it holds a number.
    pub error: Option<String>,
    /// `.types`: the types that `--emit types` gives.
    pub types: Option<String>,
}

impl Case {
    /// The cases in `folder`, by name.
    pub fn all_in(folder: &Path) -> io::Result<Vec<Self>> {
        let mut paths =
            fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        paths.retain(|path| {
            path.extension().is_some_and(|found| NOT_SOURCE.iter().all(|other| found != *other))
        });
        paths.sort();
        paths.iter().map(|path| Self::load(path)).collect()
    }

    /// The examples on a page of the manual: each block of code that an `output` block follows,
    /// perhaps after an `input` block. They are named for the page and the line.
    pub fn all_on(page: &Path) -> io::Result<Vec<Self>> {
        let text = fs::read_to_string(page)?;
        let (mut cases, mut code, mut input, mut line) = (Vec::new(), None, "", 1);
        for (index, part) in text.split("\n```").enumerate() {
            let (kind, body) = part.split_once('\n').unwrap_or_default();
            match kind {
                _ if index % 2 == 0 => {}
                "input" => input = body,
                "output" => {
                    let (line, extension, code) =
                        code.take().ok_or(io::Error::other("output without code"))?;
                    let name = format!("{}-{line}", page.file_stem().unwrap().display());
                    let source = Source::new(format!("{name}.{extension}"), code);
                    cases.push(Self::printing(name, source, input.into(), body.into()));
                }
                "moonbit" => (code, input) = (Some((line, "mbt", body)), ""),
                "scheme" => (code, input) = (Some((line, "scm", body)), ""),
                extension => (code, input) = (Some((line, extension, body)), ""),
            }
            line += part.matches('\n').count() + 1;
        }
        Ok(cases)
    }

    /// A program that a test has written, with its input and its answer.
    pub fn generated(name: &str, text: String, input: String, answer: String) -> Self {
        Self::printing(name.into(), Source::new(format!("{name}.mbt"), text), input.into(), answer.into())
    }

    /// A case that must print `answer` and end.
    pub fn printing(name: String, source: Source, input: Vec<u8>, answer: Vec<u8>) -> Self {
        Self { name, source, input, answer: Some(answer), trap: None, error: None, types: None }
    }

    fn load(path: &Path) -> io::Result<Self> {
        let bytes = |extension| fs::read(path.with_extension(extension)).ok();
        let text =
            |extension| bytes(extension).map(|bytes| String::from_utf8_lossy(&bytes).trim().to_string());
        Ok(Self {
            name: path.file_stem().unwrap().display().to_string(),
            source: Source::decode(path.file_name().unwrap().display().to_string(), &fs::read(path)?),
            input: bytes("in").unwrap_or_default(),
            answer: bytes("ans").or_else(|| bytes("trap").map(|_| Vec::new())),
            trap: text("trap"),
            error: text("err"),
            types: text("types"),
        })
    }

    pub fn check_run(&self, host: &Host, target: Target, level: Level, roomy: bool) -> Result<(), Failed> {
        let program = self.compile(&options(target, level))?;
        self.check_program(host, target, &program, roomy)
    }

    pub fn check_program(
        &self,
        host: &Host,
        target: Target,
        program: &[u8],
        roomy: bool,
    ) -> Result<(), Failed> {
        let outcome = (host.run)(&Job { program, target, input: &self.input, roomy })?;
        match (&self.trap, &outcome.failure) {
            (None, Some(failure)) => return Err(format!("the program failed: {failure}").into()),
            (Some(trap), None) => return Err(format!("the program should have failed with `{trap}`").into()),
            (Some(trap), Some(failure)) if host.names_failures && !failure.contains(trap) => {
                return Err(format!("expected `{trap}`, but the program failed with: {failure}").into());
            }
            _ => {}
        }
        same_lines(self.answer.as_deref().unwrap_or_default().trim_ascii(), outcome.output.trim_ascii())
    }

    pub fn check_compiles(&self) -> Result<(), Failed> {
        Ok(all_options().try_for_each(|options| self.compile(&options).map(drop))?)
    }

    pub fn check_rejected(&self) -> Result<(), Failed> {
        let expected: Option<u64> = self.error.as_ref().and_then(|line| line.parse().ok());
        for options in all_options() {
            let report = self.compile(&options).err().ok_or("the program should not have compiled")?;
            if expected.is_some() && first_error_line(&report) != expected {
                return Err(format!(
                    "the first error should be at line {}:\n{report}",
                    expected.unwrap_or(0)
                )
                .into());
            }
        }
        Ok(())
    }

    pub fn check_types(&self) -> Result<(), Failed> {
        let mut options = Options::default();
        options.emit = Some(Emit::Types);
        let listing = String::from_utf8(self.compile(&options)?)?;
        let items = listing.lines().filter(|line| line.starts_with("define:") || line.starts_with("expr:"));
        let types: Vec<_> = items.filter_map(|line| Some(line.rsplit_once(" :: ")?.1)).collect();
        same_lines(self.types.as_deref().unwrap_or_default().as_bytes(), types.join("\n").as_bytes())
    }

    pub fn compile(&self, options: &Options) -> Result<Vec<u8>, String> {
        let compiled = mbt2wasm::compile(&self.source, options);
        compiled.map(|output| output.bytes).map_err(|errors| errors.render(&self.source, false))
    }
}

pub fn options(target: Target, level: Level) -> Options {
    let mut options = Options::default();
    (options.target, options.level) = (target, level);
    options
}

fn all_options() -> impl Iterator<Item = Options> {
    let at_each_level = |&target| Level::value_variants().iter().map(move |&level| options(target, level));
    Target::value_variants().iter().flat_map(at_each_level)
}

/// The number in the `--> file:line:column` under the first error's title.
fn first_error_line(report: &str) -> Option<u64> {
    let origin =
        report.lines().skip_while(|line| !line.starts_with("error")).find(|line| line.contains("--> "))?;
    origin.rsplit(':').nth(1)?.parse().ok()
}

/// Fails with the first line that differs.
fn same_lines(expected: &[u8], actual: &[u8]) -> Result<(), Failed> {
    fn lines(text: &[u8]) -> impl Iterator<Item = String> {
        let quoted = text.split(|&byte| byte == b'\n').map(|line| format!("\"{}\"", line.escape_ascii()));
        quoted.chain(["the end".to_string()])
    }
    match lines(expected).zip(lines(actual)).zip(1..).find(|((expected, actual), _)| expected != actual) {
        Some(((expected, actual), line)) => {
            Err(format!("line {line} differs\nexpected: {expected:.400}\n  actual: {actual:.400}").into())
        }
        None => Ok(()),
    }
}
