//! NumbLang, from pest's pairs to the core.
//!
//! A `let` anywhere in a function sets that function's variable. Until one has run, the name still
//! means what it does outside.

use super::core::{self, Expr, Kind, Var};
use super::names::{Builtin, Given, Names};
use super::operators::{self, Infix};
use super::reader::{self, Notation, next, span_of};
use super::runtime::runtime_file;
use super::{Checked, Guest, runtime};
use crate::source::{Source, Span};
use grammar::{Grammar, Rule};

pub const GUEST: Guest = Guest {
    front_end,
    types: None,
    runtime: &[runtime::ARITHMETIC, runtime::LOGIC, runtime_file!("runtime.mbt")],
};

const BUILTINS: &[Builtin] = &[
    Builtin { name: "len", function: "len", arity: Some(1) },
    Builtin { name: "type", function: "type_name", arity: Some(1) },
];

const NOTATION: Notation<Rule> = Notation {
    program: Rule::program,
    quote: '"',
    has_block_comments: true,
    nest: ("if", "{"),
    wanted: &[
        (Rule::let_word, "a statement"),
        (Rule::equals, "`=`"),
        (Rule::colon, "`:`"),
        (Rule::parameters, "`(` and the parameters"),
        (Rule::block, "`{`"),
        (Rule::operand, "an expression"),
        (Rule::expression, "an expression"),
        (Rule::integer, "an expression"),
        (Rule::name, "a name"),
        (Rule::close_paren, "`)`"),
        (Rule::close_bracket, "`]`"),
        (Rule::close_brace, "`}`"),
        (Rule::semicolon, "`;`"),
    ],
    hints: &[
        ("=", "only `let` gives a name a value; to compare, write `==`"),
        ("%", "NumbLang has no `%`; write `a - a / b * b`"),
        ("'", "a string goes in double quotes"),
    ],
};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "src/guests/space.pest"]
    #[grammar = "src/guests/numblang/grammar.pest"]
    pub struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

fn front_end(source: &Source) -> Checked<core::Program> {
    let program = NOTATION.parse::<Grammar>(source)?;
    let mut builder = Builder { names: Names::default() };
    builder.names.enter([].into_iter());
    let globals = builder.declare_lets(&program);
    let mut body = Vec::new();
    for statement in parts(program) {
        let is_function =
            statement.as_rule() == Rule::binding && parts(statement.clone()).nth(1).is_some_and(is_function);
        let value = builder.statement(statement, Given::Surely, &mut body);
        // Not making a closure only to print it lets the optimiser see every call of a function.
        let (show, span) = (if is_function { "show_function" } else { "show" }, value.span);
        body.push(Kind::Runtime(show, if is_function { Vec::new() } else { vec![value] }).at(span));
    }
    builder.names.finish(globals, body)
}

/// The pairs inside one, but for keywords and punctuation.
fn parts(pair: Pair) -> impl Iterator<Item = Pair> {
    use Rule::*;
    pair.into_inner().filter(|part| {
        let is_word = matches!(part.as_rule(), let_word | return_word | if_word | else_word | fn_word | EOI);
        !is_word
            && !matches!(
                part.as_rule(),
                semicolon | equals | comma | colon | close_paren | close_bracket | close_brace
            )
    })
}

fn is_function(pair: Pair) -> bool {
    match pair.as_rule() {
        Rule::expression | Rule::operand => {
            matches!(&parts(pair).take(2).collect::<Vec<_>>()[..], [only] if is_function(only.clone()))
        }
        rule => rule == Rule::function,
    }
}

struct Builder<'a> {
    names: Names<'a>,
}

impl<'a> Infix<'a> for Builder<'a> {
    type Rule = Rule;
    const PREFIX: Rule = Rule::prefix;
    const INTEGER: Rule = Rule::integer;
    const ARGUMENTS: Rule = Rule::arguments;

    fn parts(pair: Pair<'a>) -> impl Iterator<Item = Pair<'a>> {
        parts(pair)
    }

    fn names(&mut self) -> &mut Names<'a> {
        &mut self.names
    }

    fn builtin(&self, name: &str) -> Option<&'static Builtin> {
        Builtin::find(BUILTINS, name).filter(|_| self.candidates(name).is_empty())
    }

    /// `list + [item]` is how lists grow, so it makes no list for the item.
    fn binary(operator: &str, span: Span, left: Expr, mut right: Expr) -> Expr {
        if let ("+", Kind::Runtime("list", operands)) = (operator, &mut right.kind)
            && let Kind::Array(items) = &mut operands[0].kind
            && items.len() == 1
        {
            return Kind::Runtime("append", vec![left, items.remove(0)]).at(span);
        }
        operators::binary(operator, span, left, right)
    }

    fn expr(&mut self, pair: Pair<'a>) -> Expr {
        let (span, text) = (span_of(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::expression => return self.operations(pair),
            Rule::name => return self.name(text, span),
            Rule::integer => self.recover(reader::integer(text, false, span).map(Kind::Int)),
            Rule::float => Kind::Float(text.parse().expect("the grammar's floats are Rust's")),
            Rule::boolean => Kind::Bool(text == "true"),
            Rule::string => {
                let content = reader::unescape(&text[1..text.len() - 1], span.start as usize + 1);
                let characters = self.recover(content.map(Kind::Text));
                Kind::Constant(Box::new(Kind::Runtime("string", vec![characters.at(span)]).at(span)))
            }
            Rule::list => Kind::Runtime("list", vec![Kind::Array(self.exprs(pair)).at(span)]),
            Rule::dictionary => {
                let checked = |(position, part): (usize, Expr)| match (position % 2, &part.kind, part.span) {
                    (1, ..) | (_, Kind::Constant(_) | Kind::Int(_), _) => part,
                    (.., span) => Kind::Runtime("key", vec![part]).at(span),
                };
                let entries = self.exprs(pair).into_iter().enumerate().map(checked).collect();
                Kind::Runtime("dictionary", vec![Kind::Array(entries).at(span)])
            }
            Rule::function => self.function(pair),
            _ => self.conditional(pair),
        };
        kind.at(span)
    }
}

impl<'a> Builder<'a> {
    /// Declares the names that a function's body binds.
    fn declare_lets(&mut self, body: &Pair<'a>) -> Vec<Var> {
        let (mut vars, mut pending) = (Vec::new(), vec![body.clone()]);
        while let Some(pair) = pending.pop() {
            if pair.as_rule() == Rule::binding {
                let name = next(&mut parts(pair.clone()));
                vars.extend(self.names.declare(name.as_str(), span_of(&name), Given::NotYet));
            }
            pending.extend(pair.into_inner().rev().filter(|inner| inner.as_rule() != Rule::function));
        }
        vars
    }

    /// Adds a statement's definition to `items`, if it is a `let`, and gives its value.
    fn statement(&mut self, pair: Pair<'a>, given: Given, items: &mut Vec<Expr>) -> Expr {
        let span = span_of(&pair);
        match pair.as_rule() {
            Rule::binding => {
                let mut parts = parts(pair);
                let (name, value) = (next(&mut parts).as_str(), next(&mut parts));
                if is_function(value.clone()) {
                    self.names.give(name, given);
                }
                let value = self.expr(value);
                let var = self.names.give(name, given);
                items.push(Kind::Assign(var, Box::new(value)).at(span));
                Kind::Variable(var).at(span)
            }
            Rule::exit => {
                let mut value = parts(pair).next().map_or(Kind::Unit.at(span), |value| self.expr(value));
                if self.names.is_top_level() {
                    value = Kind::Runtime("show", vec![value]).at(span);
                }
                Kind::Return(Box::new(value)).at(span)
            }
            _ => self.expr(pair),
        }
    }

    /// `given` says whether the block's `let`s surely run before the rest of their function.
    fn block(&mut self, pair: Pair<'a>, vars: Vec<Var>, given: Given) -> Expr {
        let (span, mut items) = (span_of(&pair), Vec::new());
        let mut statements = parts(pair).peekable();
        while let Some(statement) = statements.next() {
            let is_binding = statement.as_rule() == Rule::binding;
            let value = self.statement(statement, given, &mut items);
            if !is_binding || statements.peek().is_none() {
                items.push(value);
            }
        }
        Kind::Scope(vars, items).at(span)
    }

    fn function(&mut self, pair: Pair<'a>) -> Kind {
        let mut inside = parts(pair);
        let (params, body) = (next(&mut inside), next(&mut inside));
        let params = self.names.enter(parts(params).map(|name| (name.as_str(), span_of(&name))));
        let vars = self.declare_lets(&body);
        let body = self.block(body, vars, Given::Surely);
        self.names.leave();
        Kind::Lambda(params, Box::new(body))
    }

    fn conditional(&mut self, pair: Pair<'a>) -> Kind {
        let (mut branches, mut otherwise) = (Vec::new(), Kind::Unit.at(span_of(&pair)));
        let mut parts = parts(pair);
        while let Some(part) = parts.next() {
            if part.as_rule() == Rule::block {
                otherwise = self.block(part, Vec::new(), Given::Perhaps);
            } else {
                branches.push((self.expr(part), self.block(next(&mut parts), Vec::new(), Given::Perhaps)));
            }
        }
        Kind::If(branches, Box::new(otherwise))
    }

    /// The variables that a name may mean, from the innermost out. It means the first that is set.
    fn candidates(&self, name: &str) -> Vec<(Var, Given)> {
        let mut candidates = Vec::new();
        for binding in
            self.names.look_up(name).filter(|binding| !binding.is_own || binding.given > Given::NotYet)
        {
            candidates.push((binding.var, binding.given));
            if binding.given == Given::Surely {
                break;
            }
        }
        candidates
    }

    fn name(&mut self, name: &str, span: Span) -> Expr {
        let mut candidates = self.candidates(name);
        let is_settled = candidates.last().is_some_and(|&(_, given)| given == Given::Surely);
        let last = match Builtin::find(BUILTINS, name).filter(|_| !is_settled) {
            Some(builtin) => builtin.value(&mut self.names.variables, span),
            None if let Some((var, _)) = candidates.pop() => Kind::Variable(var).at(span),
            None => self.names.unknown(name, span, BUILTINS).at(span),
        };
        candidates.into_iter().rfold(last, |outer, (var, _)| Kind::VariableOr(var, Box::new(outer)).at(span))
    }
}
