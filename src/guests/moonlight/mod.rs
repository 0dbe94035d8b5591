//! Moonlight, from pest's pairs to the core.
//!
//! `=>` is a statement and no statement holds another, so a function returns only at its end. That
//! lets a function which is called where it is written, as a loop's body is, be a plain scope.

use cranelift_entity::EntitySet;

use super::core::{self, Expr, Kind, Var};
use super::names::{Builtin, Given, Names};
use super::operators::Infix;
use super::reader::{self, Notation, next, span_of};
use super::runtime::runtime_file;
use super::{Checked, Guest, runtime};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Source, Span};
use crate::syntax::MAX_NESTING;
use grammar::{Grammar, Rule};

pub const GUEST: Guest = Guest {
    front_end,
    types: None,
    runtime: &[runtime::ARITHMETIC, runtime::LOGIC, runtime_file!("runtime.mbt")],
};

const BUILTINS: &[Builtin] = &[
    Builtin { name: "ReadInt", function: "input_integer", arity: Some(0) },
    Builtin { name: "ReadChar", function: "input_character", arity: Some(0) },
    Builtin { name: "ReadFloat", function: "input_float", arity: Some(0) },
    Builtin { name: "ToChar", function: "to_character", arity: Some(1) },
    Builtin { name: "ToInt", function: "to_integer", arity: Some(1) },
    Builtin { name: "ToFloat", function: "to_float", arity: Some(1) },
    Builtin { name: "Write", function: "write_all", arity: None },
];

const NOTATION: Notation<Rule> = Notation {
    program: Rule::program,
    quote: '\'',
    has_block_comments: false,
    nest: ("?", ":"),
    wanted: &[
        (Rule::statement, "a statement"),
        (Rule::position, "digits, a name or `(` after `.`"),
        (Rule::colon, "`:`"),
        (Rule::operand, "an expression"),
        (Rule::integer, "an expression"),
        (Rule::name, "a name"),
        (Rule::body, "`{`"),
        (Rule::close_paren, "`)`"),
        (Rule::close_bracket, "`]`"),
        (Rule::semicolon, "`;`"),
    ],
    hints: &[
        ("\"", "Moonlight has no strings, but `Write('a', 'b')` prints any number of characters"),
        ("[", "an array's element is `a.0`, `a.i` or `a.(i + 1)`"),
        (".", "a float starts with a digit, as in `0.5`"),
    ],
};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "src/guests/space.pest"]
    #[grammar = "src/guests/moonlight/grammar.pest"]
    pub struct Grammar;
}

type Pair<'a> = pest::iterators::Pair<'a, Rule>;

fn front_end(source: &Source) -> Checked<core::Program> {
    let program = NOTATION.parse::<Grammar>(source)?;
    let mut builder = Builder::default();
    builder.names.enter([].into_iter());
    let (globals, body) = builder.body(program);
    builder.names.finish(globals, body)
}

/// The pairs inside one, but for punctuation that says nothing.
fn parts(pair: Pair) -> impl Iterator<Item = Pair> {
    use Rule::*;
    let is_noise =
        |rule| matches!(rule, semicolon | repeat | colon | comma | close_paren | close_bracket | EOI);
    pair.into_inner().filter(move |part| !is_noise(part.as_rule()))
}

/// The name that these operations are, if they are no more than one.
fn lone_name(pair: Pair) -> Option<Pair> {
    let mut inner = pair.into_inner();
    let only = inner.next().filter(|_| inner.next().is_none())?;
    match only.as_rule() {
        Rule::name => Some(only),
        Rule::operand => lone_name(only),
        _ => None,
    }
}

fn is_array(braces: &Pair) -> bool {
    braces.clone().into_inner().next_back().is_some_and(|last| last.as_rule() == Rule::length)
}

fn character(literal: &str, span: Span) -> Result<Kind, Diagnostic> {
    let content = reader::unescape(&literal[1..literal.len() - 1], span.start as usize + 1)?;
    let &[only] = &content.chars().collect::<Vec<_>>()[..] else {
        return Err(Diagnostic::error(span, "quotes must hold exactly one character")
            .note("Moonlight has no strings, but `Write` takes any number of characters"));
    };
    Ok(Kind::Runtime("character", vec![Kind::Int(only as i32).at(span)]))
}

/// An assignment that is a whole statement need not give its value, and so can be a definition.
fn without_result(statement: Expr) -> Vec<Expr> {
    match statement.kind {
        Kind::Scope(vars, mut steps) if vars.is_empty() && steps.len() > 1 => {
            steps.pop();
            steps
        }
        _ => vec![statement],
    }
}

#[derive(Default)]
struct Builder<'a> {
    names: Names<'a>,
    /// The variables that have been read so far.
    read: EntitySet<Var>,
    depth: usize,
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
        Builtin::find(BUILTINS, name).filter(|_| self.assigned_earlier(name).is_none())
    }

    fn call(callee: Expr, arguments: Vec<Expr>) -> Kind {
        match callee.kind {
            Kind::Lambda(params, body) if params.len() == arguments.len() => {
                let pass = |(&param, value)| Kind::Assign(param, Box::new(value)).at(callee.span);
                let items = params.iter().zip(arguments).map(pass).chain([*body]).collect();
                Kind::Scope(params, items)
            }
            _ => Kind::Call(Box::new(callee), arguments),
        }
    }

    fn expr(&mut self, pair: Pair<'a>) -> Expr {
        let (span, text) = (span_of(&pair), pair.as_str());
        let kind = match pair.as_rule() {
            Rule::expression => return self.rest_of_expression(&mut parts(pair)),
            Rule::position => return self.expr(next(&mut parts(pair))),
            Rule::name => return self.name(text, span),
            Rule::integer => self.recover(reader::integer(text, false, span).map(Kind::Int)),
            Rule::float => Kind::Float(text.parse().expect("the grammar's floats are Rust's")),
            Rule::character => self.recover(character(text, span)),
            _ if is_array(&pair) => self.array(pair),
            _ => self.function(pair),
        };
        kind.at(span)
    }
}

impl<'a> Builder<'a> {
    /// The variables and the items of a function. The last item is its result.
    fn body(&mut self, pair: Pair<'a>) -> (Vec<Var>, Vec<Expr>) {
        let (span, vars) = (span_of(&pair), self.declare_assigned(&pair));
        if let Some(last) =
            pair.clone().into_inner().next_back().filter(|last| last.as_rule() == Rule::statement)
        {
            let end = span_of(&last).start as usize + last.as_str().trim_end().len();
            let error = Diagnostic::error(FileId::MAIN.span(end, end), "expected `;`, found `}`")
                .label("add `;` here")
                .note("`{ … ; }` is a function, and `{item}[length]` is an array");
            self.names.refuse(error);
        }
        let (mut items, mut end) = (Vec::new(), None);
        for statement in parts(pair) {
            if self.statement(statement, &mut items) {
                end.get_or_insert(items.len());
            }
        }
        items.push(Kind::Unit.at(span));
        items.truncate(end.unwrap_or(items.len()));
        (vars, items)
    }

    /// Declares the names that a function assigns, but for those that an outer one has already.
    fn declare_assigned(&mut self, body: &Pair<'a>) -> Vec<Var> {
        let (mut vars, mut pending) = (Vec::new(), vec![body.clone().into_inner()]);
        while let Some(siblings) = pending.last_mut() {
            let Some(pair) = siblings.next() else {
                pending.pop();
                continue;
            };
            if siblings.peek().is_some_and(|next| next.as_rule() == Rule::equals)
                && let Some(name) = lone_name(pair.clone())
                && self.assigned_earlier(name.as_str()).is_none()
            {
                vars.extend(self.names.declare(name.as_str(), span_of(&name), Given::NotYet));
            }
            if pair.as_rule() != Rule::braces || is_array(&pair) {
                pending.push(pair.into_inner());
            }
        }
        vars
    }

    fn assigned_earlier(&self, name: &str) -> Option<Var> {
        self.names.look_up(name).find(|binding| binding.given > Given::NotYet).map(|binding| binding.var)
    }

    /// Adds a statement to `items`, and tells whether it returns.
    fn statement(&mut self, pair: Pair<'a>, items: &mut Vec<Expr>) -> bool {
        let (span, mut parts) = (span_of(&pair), parts(pair));
        let first = next(&mut parts);
        if first.as_rule() == Rule::exit {
            items.push(first.into_inner().next().map_or(Kind::Unit.at(span), |value| self.expr(value)));
            return true;
        }
        match (self.expr(first), parts.next()) {
            (condition, Some(body)) => {
                let body = self.expr(body);
                if let Kind::Lambda(..) = body.kind {
                    let warning =
                        Diagnostic::warning(body.span, "this loop makes a function, but never calls it");
                    self.names.warnings.push(warning.help("add `()` after the `}` to run it each time"));
                }
                items.push(Kind::While(Box::new(condition), Box::new(body)).at(span));
            }
            (value, None) => items.extend(without_result(value)),
        }
        false
    }

    fn rest_of_expression(&mut self, parts: &mut impl Iterator<Item = Pair<'a>>) -> Expr {
        let (mut branches, mut operations) = (Vec::new(), next(parts));
        let span = span_of(&operations);
        if self.depth == MAX_NESTING {
            return self.names.refuse(reader::too_deep(span)).at(span);
        }
        self.depth += 1;
        let last = loop {
            match parts.next().map(|part| part.as_rule()) {
                None => break self.operations(operations),
                Some(Rule::equals) => break self.assignment(operations, parts),
                Some(_) => branches.push((self.operations(operations), self.expr(next(parts)))),
            }
            operations = next(parts);
        };
        self.depth -= 1;
        if branches.is_empty() { last } else { Kind::If(branches, Box::new(last)).at(span) }
    }

    fn assignment(&mut self, target: Pair<'a>, value: &mut impl Iterator<Item = Pair<'a>>) -> Expr {
        let span = span_of(&target);
        let Some(name) = lone_name(target.clone()) else {
            return self.element_assignment(target, value);
        };
        let is_new = self.assigned_earlier(name.as_str()).is_none();
        let var = self
            .assigned_earlier(name.as_str())
            .unwrap_or_else(|| self.names.give(name.as_str(), Given::Perhaps));
        let was_read = self.read.contains(var);
        let value = self.rest_of_expression(value);
        // A new variable is None while its first value is computed.
        let sees_none =
            is_new && (was_read || self.read.contains(var)) && !matches!(value.kind, Kind::Lambda(..));
        let values = sees_none.then(|| Kind::Unit.at(span)).into_iter().chain([value]);
        let steps = values.map(|value| Kind::Assign(var, Box::new(value))).chain([Kind::Variable(var)]);
        Kind::Scope(Vec::new(), steps.map(|step| step.at(span)).collect()).at(span)
    }

    fn element_assignment(&mut self, target: Pair<'a>, value: &mut impl Iterator<Item = Pair<'a>>) -> Expr {
        let (span, mut operands) = (span_of(&target), target.into_inner());
        let operand = next(&mut operands);
        let mut rules = operand.clone().into_inner().map(|part| part.as_rule());
        if operands.next().is_some()
            || rules.next() == Some(Rule::prefix)
            || rules.next_back() != Some(Rule::index)
        {
            let error = Diagnostic::error(span, "only a name or an array's element can be assigned to");
            return self.names.refuse(error.help("to compare, write `==`")).at(span);
        }
        let mut place = self.operand(operand);
        let last = match &mut place.kind {
            Kind::Scope(_, chain) => next(&mut chain.iter_mut().rev()),
            _ => &mut place,
        };
        if let Kind::Runtime(function, operands) = &mut last.kind {
            *function = "set_element";
            operands.push(self.rest_of_expression(value));
        }
        place
    }

    fn array(&mut self, pair: Pair<'a>) -> Kind {
        let mut inside = parts(pair);
        let braces = next(&mut inside);
        let span = span_of(&braces);
        let content: Vec<_> = braces
            .into_inner()
            .flat_map(|part| [part.clone()].into_iter().chain(part.into_inner()))
            .collect();
        match &content[..] {
            [_, item] if item.as_rule() == Rule::expression => Kind::Runtime(
                "array",
                vec![self.expr(item.clone()), self.expr(next(&mut parts(next(&mut inside))))],
            ),
            _ => self.names.refuse(
                Diagnostic::error(span, "an array needs one expression in its braces, and no `;`")
                    .help("`{0}[5]` is an array of five zeros"),
            ),
        }
    }

    fn function(&mut self, pair: Pair<'a>) -> Kind {
        let mut inside = parts(pair).peekable();
        let params = inside.next_if(|part| part.as_rule() == Rule::parameters).into_iter().flat_map(parts);
        let params = self.names.enter(params.map(|name| (name.as_str(), span_of(&name))));
        let body = next(&mut inside);
        let span = span_of(&body);
        let (vars, items) = self.body(body);
        self.names.leave();
        Kind::Lambda(params, Box::new(Kind::Scope(vars, items).at(span)))
    }

    /// A function may also mention what an outer one assigns later, which is checked as it runs.
    fn name(&mut self, name: &str, span: Span) -> Expr {
        let later = || self.names.look_up(name).find(|binding| !binding.is_own).map(|binding| binding.var);
        let var = match (self.assigned_earlier(name), Builtin::find(BUILTINS, name)) {
            (None, Some(builtin)) => return builtin.value(&mut self.names.variables, span),
            (earlier, _) => earlier.or_else(later),
        };
        let Some(var) = var else { return self.names.unknown(name, span, BUILTINS).at(span) };
        self.read.insert(var);
        Kind::Variable(var).at(span)
    }
}
