//! The parser that pest makes of grammar.pest, and a way to take its results apart.

use std::iter::Peekable;
use std::sync::LazyLock;

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar = "grammar.pest"]
struct Grammar;

pub type Pair<'a> = pest::iterators::Pair<'a, Rule>;
pub type Failure = Box<pest::error::Error<Rule>>;

pub fn parse(rule: Rule, text: &str) -> Result<Parts<'_>, Failure> {
    Grammar::parse(rule, text).map(|pairs| Parts(pairs.peekable())).map_err(Box::new)
}

/// A pair's children.
pub fn parts(pair: Pair<'_>) -> Parts<'_> {
    Parts(pair.into_inner().peekable())
}

/// Pairs to be taken in the order in which a rule lists them, without its keywords and punctuation.
pub struct Parts<'a>(Peekable<pest::iterators::Pairs<'a, Rule>>);

impl<'a> Parts<'a> {
    pub fn peek(&mut self) -> Option<Rule> {
        while self.0.next_if(|pair| is_left_out(pair.as_rule())).is_some() {}
        self.0.peek().map(Pair::as_rule)
    }

    pub fn required(&mut self) -> Pair<'a> {
        self.next().expect("the grammar requires this part")
    }

    pub fn optional(&mut self, rule: Rule) -> Option<Pair<'a>> {
        (self.peek() == Some(rule)).then(|| self.required())
    }

    /// Builds each part. Most lists are short, so none is given room to spare.
    pub fn each<T>(self, build: impl FnMut(Pair<'a>) -> T) -> Vec<T> {
        let mut built = Vec::with_capacity(self.0.len().saturating_sub(1));
        built.extend(self.map(build));
        built
    }
}

impl<'a> Iterator for Parts<'a> {
    type Item = Pair<'a>;

    fn next(&mut self) -> Option<Pair<'a>> {
        self.0.find(|pair| !is_left_out(pair.as_rule()))
    }
}

/// Whether the rule's name is in capitals.
fn is_left_out(rule: Rule) -> bool {
    static KEPT: LazyLock<Vec<bool>> = LazyLock::new(|| {
        let mut kept = vec![false; Rule::all_rules().len() + 1];
        for &rule in Rule::all_rules() {
            kept[rule as usize] = format!("{rule:?}").starts_with(char::is_lowercase);
        }
        kept
    });
    !KEPT[rule as usize]
}
