//! Published answers that contradict the language's definition, and the right ones.

use std::path::Path;

struct Erratum {
    case: &'static str,
    published: &'static str,
    right: &'static str,
}

const ERRATA: &[Erratum] = &[
    // IEEE 754 has -0.0 + 0.0 = +0.0. The answer came from a compiler that folds `x + 0.0` to `x`.
    Erratum { case: "edges-2024/doubles-ieee.mbt", published: "001110011", right: "001100011" },
];

/// An erratum applies only for as long as the suite has the very answer that it corrects.
pub fn corrected(case: &Path, answer: Vec<u8>) -> Vec<u8> {
    let applies = |erratum: &&Erratum| {
        case.ends_with(erratum.case) && answer.trim_ascii() == erratum.published.as_bytes()
    };
    ERRATA.iter().find(applies).map_or(answer, |erratum| erratum.right.into())
}
