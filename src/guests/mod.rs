//! The guest languages. Each front end translates its language to one dynamic [`core`]. That
//! becomes a typed program which calls a [`runtime`] written in MiniMoonBit, and is lowered
//! like any other, so no later stage knows of guests.

mod core;
mod moonlight;
mod names;
mod numblang;
mod operators;
mod reader;
mod runtime;
mod scheme;

use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::options::{Language, Options};
use crate::source::{FileId, Files, Source};
use crate::types::typed;
use runtime::Runtime;

/// Checking stops after this many errors, each of which may search every name for a suggestion.
const MAX_ERRORS: usize = 50;

/// A result with its warnings, or the errors.
type Checked<T> = Result<(T, Diagnostics), Diagnostics>;

/// All that the compiler knows of a guest language.
pub struct Guest {
    front_end: fn(&Source) -> Checked<core::Program>,
    /// Lists a program's types, if the language has static ones.
    types: Option<fn(&Source) -> Checked<String>>,
    /// The files that it adds to the shared runtime. One defines `from_bool` and `to_bool`.
    runtime: &'static [runtime::File],
}

impl Guest {
    /// Every language but MiniMoonBit is a guest.
    pub fn of(source: &Source, options: &Options) -> Option<Guest> {
        match options.for_file(source.name()).language? {
            Language::MiniMoonBit => None,
            Language::TypedScheme => Some(scheme::GUEST),
            Language::NumbLang => Some(numblang::GUEST),
            Language::Moonlight => Some(moonlight::GUEST),
        }
    }

    pub fn types(&self, source: &Source) -> Checked<String> {
        let refusal = || Err(Diagnostic::file_error("this language has no static types to show").into());
        self.types.map_or_else(refusal, |types| types(source))
    }

    /// Checks the main file, and adds the runtime to the others.
    pub fn check(&self, files: &mut Files) -> Checked<typed::Program> {
        let source = &files[FileId::MAIN];
        let (program, mut warnings) = (self.front_end)(source)?;
        if let Some(warning) = guessed_text(source) {
            warnings.push(warning);
        }
        Ok((core::translate(&program, Runtime::load(self.runtime, files)), warnings))
    }
}

/// Guests have strings and characters, which a wrong guess at the file's code page would change.
fn guessed_text(source: &Source) -> Option<Diagnostic> {
    let mut follows_quote = false;
    let (start, character) = source.text().char_indices().find(|&(_, character)| {
        follows_quote = character != '\n' && (follows_quote || matches!(character, '"' | '\'' | '\\'));
        follows_quote && !character.is_ascii() && source.code_page_is_guessed()
    })?;
    let span = FileId::MAIN.span(start, start + character.len_utf8());
    let warning = Diagnostic::warning(span, "the file is not Unicode, so this character is a guess");
    Some(warning.help("save the file as UTF-8"))
}
