//! The worked examples of NumbLang's specification, read from its scanned text.

use std::ops::RangeInclusive;

use mbt2wasm::Source;

use crate::case::Case;

/// The lines of the examples whose comments state results, as `// -> 5`.
const COMMENTED: [RangeInclusive<usize>; 6] = [55..=79, 85..=89, 97..=107, 113..=123, 131..=150, 160..=203];
/// The lines of the examples that only show how a program is read.
const UNCOMMENTED: [RangeInclusive<usize>; 2] = [1667..=1675, 1717..=1729];
/// The lines of the last example, and of the figure that shows its output.
const PRINTED: [RangeInclusive<usize>; 2] = [1768..=1785, 1789..=1808];

/// What the scan has, and what the paper means.
const SLIPS: [(&str, &str); 5] = [
    (r"\rightarrow", "->"),
    (r"\{", "{"),
    (r"\}", "}"),
    ("[ 1 ,", "[1,"),
    ("len(c); // -> 5", "len(c); // -> 2"),
];

pub fn examples(text: &str) -> Vec<Case> {
    let text = SLIPS.iter().fold(text.to_string(), |text, (slip, meant)| text.replace(slip, meant));
    let lines: Vec<_> = text.lines().collect();
    let listing = |range: &RangeInclusive<usize>| -> Vec<_> {
        lines[range.start() - 1..*range.end()].iter().filter_map(|line| without_number(line)).collect()
    };
    let case = |range: &RangeInclusive<usize>, code: &str, answer: Option<&str>| {
        let (name, source) = (format!("line-{}", range.start()), Source::new("example.numb", code));
        let mut case = Case::printing(name, source, Vec::new(), Vec::new());
        case.answer = answer.map(Vec::from);
        case
    };
    let mut cases =
        vec![case(&PRINTED[0], &listing(&PRINTED[0]).join("\n"), Some(&listing(&PRINTED[1]).join("\n")))];
    cases.extend(UNCOMMENTED.iter().map(|range| case(range, &listing(range).join("\n"), None)));
    for range in &COMMENTED {
        let (wrong, right): (Vec<_>, Vec<_>) =
            listing(range).into_iter().partition(|line| line.contains("// Error"));
        let (stated, definitions): (Vec<_>, Vec<_>) =
            right.into_iter().partition(|line| line.contains("; // -> "));
        let (questions, results): (Vec<_>, Vec<_>) =
            stated.iter().filter_map(|line| line.split_once("; // -> ")).unzip();
        assert!(!results.is_empty(), "the specification states no results in lines {range:?}");
        // Inside a function, the definitions print nothing.
        let program = format!("fn() {{\n{}\n[{}]\n}}();", definitions.join("\n"), questions.join(", "));
        cases.push(case(range, &program, Some(&format!("[{}]", results.join(", ")))));
        for line in wrong {
            let mut refused = case(range, &format!("{}\n{line}", definitions.join("\n")), None);
            refused.error = Some((definitions.len() + 1).to_string());
            cases.push(refused);
        }
    }
    cases
}

/// A line of a listing without its number. Prose and fences give nothing.
fn without_number(line: &str) -> Option<&str> {
    let after_digits = line.trim_start().strip_prefix(|digit: char| digit.is_ascii_digit());
    let numbered = after_digits.map(|rest| rest.trim_start_matches(|digit: char| digit.is_ascii_digit()));
    let code = numbered.and_then(|rest| rest.strip_prefix([':', '.'])).unwrap_or(line);
    (code.is_ascii() && !code.trim().is_empty() && !code.starts_with("```")).then_some(code)
}
