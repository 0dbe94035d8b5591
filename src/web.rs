//! The JavaScript that runs our output in browsers and Node, and the page of `--emit html`.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::json;

use crate::ir::Module;
use crate::options::{Level, Options, Target};
use crate::source::Source;

/// `mbt.mjs`, the module that runs a `.wasm` or a `.mjs` in a browser or in Node.
pub const HOST: &str = include_str!("../web/mbt.mjs");

/// `run.mjs`, the command for Node. It imports [`HOST`] from beside itself.
pub const NODE_RUNNER: &str = include_str!("../web/run.mjs");

/// One self-contained page that shows the source and runs `program`, which was compiled from `module`.
pub(crate) fn page(program: &[u8], module: &Module, source: &Source, options: &Options) -> String {
    let data = json!({
        "source": source.text(),
        "build": build(options),
        "program": BASE64_STANDARD.encode(program),
        "isScript": options.target == Target::Js,
        "readsInput": module.imports.values().any(|import| import.name.starts_with("minimbt_read_")),
        "host": with_newlines(HOST),
        "worker": with_newlines(include_str!("../web/page/worker.js")),
    });
    let file = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
    fill(&with_newlines(include_str!("../web/page/index.html")), |slot| match slot {
        "title" => file.replace('&', "&amp;").replace('<', "&lt;"),
        // Without a `<`, no text can end the script element that holds it.
        "data" => data.to_string().replace('<', "\\u003c"),
        "style" => with_newlines(include_str!("../web/page/style.css")),
        "script" => with_newlines(include_str!("../web/page/page.mjs")),
        _ => unreachable!("the page has no slot `{slot}`"),
    })
}

/// A checkout on Windows may end its lines in `\r\n`, and must make the same page.
fn with_newlines(included: &str) -> String {
    included.replace("\r\n", "\n")
}

fn build(options: &Options) -> String {
    let target = match options.target {
        Target::Js => "JavaScript",
        Target::Wasm1 => "WebAssembly 1.0",
        _ => "WebAssembly GC",
    };
    let level = match options.level {
        Level::O0 => "-O0",
        Level::O2 => "-O2",
        Level::Os => "-Os",
    };
    format!("{target} · {level}")
}

/// Replaces each `{{slot}}` in one pass, so that what fills one is never taken for another.
fn fill(template: &str, content: impl Fn(&str) -> String) -> String {
    let pieces = template.split("{{").map(|piece| match piece.split_once("}}") {
        Some((slot, rest)) => content(slot) + rest,
        None => piece.into(),
    });
    pieces.collect()
}
