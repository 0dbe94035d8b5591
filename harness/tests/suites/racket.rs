//! Typed Scheme's arithmetic and printing of numbers against Racket's, on generated expressions.

use std::fs;
use std::process::Command;

use libtest_mimic::{Failed, Trial};
use mbt2wasm::{Level, Source};

use crate::case::Case;
use crate::hosts::{HOSTS, Host};
use crate::tools;

const EXPRESSIONS: usize = 1500;

/// One program for each target, each with its own seed.
pub fn trials() -> Vec<Trial> {
    let ours = HOSTS.iter().filter(|host| host.names_failures);
    let runs = ours.flat_map(|host| host.targets.iter().map(move |&target| (host, target)));
    let trial = |((host, target), seed): ((&'static Host, _), u64)| {
        let name = format!("racket::numbers::{}::{}", crate::target_name(target), host.name);
        let available = move || racket_is_there().and((host.available)());
        crate::trial(name, available, move || case(seed)?.check_run(host, target, Level::O2, false))
    };
    runs.zip(1..).map(trial).collect()
}

fn racket_is_there() -> Result<(), String> {
    let found = Command::new("racket").arg("--version").output();
    found.map(drop).map_err(|_| "needs racket, which tests/run installs".into())
}

fn case(seed: u64) -> Result<Case, Failed> {
    let mut random = Random(seed);
    let program: String = (0..EXPRESSIONS).map(|_| random.expression() + "\n").collect();
    let program = format!("#lang racket/base\n{PRELUDE}{program}");
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("numbers.rkt");
    fs::write(&path, &program)?;
    let mut racket = Command::new("racket");
    racket.arg(&path);
    let outcome = tools::run(racket, &[])?;
    match outcome.failure {
        None => Ok(Case::printing(
            "numbers".into(),
            Source::new("numbers.rkt", program),
            Vec::new(),
            outcome.output,
        )),
        Some(complaint) => Err(complaint.into()),
    }
}

const PRELUDE: &str = "
(define (any a b)
  (println (list a b (+ a b) (- a b) (* a b) (if (= b 0) 0 (/ a b))))
  (list (= a b) (< a b) (> a b) (<= a b) (>= a b)))
(define (whole a b) (if (= b 0) null (list a b (quotient a b) (remainder a b) (modulo a b))))
";

/// Integers at the edges of the runtime's representations.
const EDGES: [&str; 14] = [
    "0",
    "0",
    "1",
    "2",
    "9999",
    "10000",
    "67108864",
    "2147483647",
    "2147483648",
    "46341",
    "4503599627370495",
    "4503599627370496",
    "9007199254740993",
    "10000000000000000",
];

const SPECIAL: [&str; 9] = [
    "0.0",
    "-0.0",
    "+inf.0",
    "-inf.0",
    "+nan.0",
    "5e-324",
    "2.2250738585072014e-308",
    "1.7976931348623157e308",
    "9007199254740992.0",
];

/// SplitMix64.
struct Random(u64);

impl Random {
    fn bits(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ (mixed >> 31)
    }

    fn below(&mut self, limit: usize) -> usize {
        (self.bits() % limit as u64) as usize
    }

    fn expression(&mut self) -> String {
        match self.below(3) {
            0 => format!("(whole {} {})", self.whole(), self.whole()),
            _ => format!("(any {} {})", self.number(), self.number()),
        }
    }

    /// Up to `most` digits, of which the first is not 0.
    fn digits(&mut self, most: usize) -> String {
        let first = 1 + self.below(9);
        (0..self.below(most)).fold(first.to_string(), |digits, _| format!("{digits}{}", self.below(10)))
    }

    fn integer(&mut self) -> String {
        let sign = ["", "-"][self.below(2)];
        let digits = match self.below(12) {
            0..3 => EDGES[self.below(EDGES.len())].into(),
            3..6 => self.digits(4),
            6..9 => self.digits(17),
            9 | 10 => self.digits(60),
            _ => self.digits(400),
        };
        format!("{sign}{digits}")
    }

    fn whole(&mut self) -> String {
        let integer = self.integer();
        if integer.len() < 300 && self.below(5) == 0 { integer + ".0" } else { integer }
    }

    fn number(&mut self) -> String {
        match self.below(12) {
            0..4 => self.whole(),
            4..7 => format!("{}/{}", self.integer(), self.digits(25)),
            7..10 => format!("{}e{}", self.digits(18), self.below(36) as i32 - 24),
            10 => Some(f64::from_bits(self.bits()))
                .filter(|x| x.is_finite())
                .map_or("0.5".into(), |x| format!("{x:e}")),
            _ => SPECIAL[self.below(SPECIAL.len())].into(),
        }
    }
}
