//! The reference interpreter: what a program means, written as plainly as possible.

mod builtin;
mod value;

use std::cell::RefCell;
use std::collections::HashMap;

use crate::case::Outcome;
use crate::tree::{Kind, Node};
use builtin::Console;
use value::{Closure, Scope, Value};

/// Deeper calls might overflow some host's stack.
const MAX_DEPTH: usize = 150;

/// What the program does and in how many steps, or nothing if it is ill-typed, recurses deeply or takes more than `steps` steps.
pub fn run(program: &Node, input: &[u8], steps: usize) -> Option<(Outcome, usize)> {
    let console = Console { input, output: Vec::new() };
    let mut machine = Machine { console, steps, depth: 0, first_definitions: HashMap::new() };
    let failure = match machine.program(program) {
        Ok(()) => None,
        Err(Stop::Failure(message)) => Some(message.to_owned()),
        Err(_) => return None,
    };
    Some((Outcome { output: machine.console.output, failure }, steps - machine.steps))
}

/// Why an expression has no value.
enum Stop<'a> {
    Return(Value<'a>),
    TailCall(Value<'a>, Vec<Value<'a>>),
    Failure(&'static str),
    Undecided,
}

type Evaluated<'a> = Result<Value<'a>, Stop<'a>>;

struct Machine<'a> {
    console: Console<'a>,
    steps: usize,
    depth: usize,
    /// For each top-level name, the scope just after its first definition: what a use above that means.
    first_definitions: HashMap<&'a str, Scope<'a>>,
}

impl<'a> Machine<'a> {
    fn program(&mut self, program: &'a Node) -> Result<(), Stop<'a>> {
        let (mut scope, mut start_up, mut main) = (Scope::default(), Vec::new(), None);
        for item in &program.children {
            let before = scope.clone();
            let name = match (&item.kind, &item.children[..]) {
                (Kind::Function(signature), [body]) if signature.is_entry() => {
                    let entry = (body, before, None);
                    if signature.name == "main" {
                        main = Some(entry)
                    } else {
                        start_up.push(entry)
                    }
                    continue;
                }
                (Kind::Function(signature), _) => {
                    self.statement(item, &mut scope, false)?;
                    &signature.name
                }
                (Kind::Let { .. }, [Node { kind: Kind::Name(name), .. }, value]) => {
                    scope.define(name, Value::Unit);
                    start_up.push((value, before, Some((name, scope.clone()))));
                    name
                }
                (Kind::Declaration(_), _) => continue,
                _ => return Err(Stop::Undecided),
            };
            self.first_definitions.entry(name).or_insert_with(|| scope.clone());
        }
        for (code, scope, global) in start_up.into_iter().chain(main) {
            let value = match self.evaluate(code, &scope, true) {
                Err(Stop::TailCall(callee, arguments)) => self.call(callee, arguments)?,
                Ok(value) | Err(Stop::Return(value)) => value,
                Err(stop) => return Err(stop),
            };
            if let Some((name, scope)) = global {
                scope.find(name).ok_or(Stop::Undecided)?.replace(value);
            }
        }
        Ok(())
    }

    fn statement(&mut self, node: &'a Node, scope: &mut Scope<'a>, is_tail: bool) -> Evaluated<'a> {
        match (&node.kind, &node.children[..]) {
            (Kind::Function(signature), [body]) => {
                scope.define(
                    &signature.name,
                    Value::Closure(Closure { signature, body, scope: scope.clone() }),
                );
            }
            (Kind::Let { .. }, [pattern, value]) => {
                bind(pattern, &self.value(value, scope)?, scope);
            }
            _ => return self.evaluate(node, scope, is_tail),
        }
        Ok(Value::Unit)
    }

    fn value(&mut self, node: &'a Node, scope: &Scope<'a>) -> Evaluated<'a> {
        self.evaluate(node, scope, false)
    }

    fn values(&mut self, nodes: &'a [Node], scope: &Scope<'a>) -> Result<Vec<Value<'a>>, Stop<'a>> {
        nodes.iter().map(|node| self.value(node, scope)).collect()
    }

    fn evaluate(&mut self, node: &'a Node, scope: &Scope<'a>, is_tail: bool) -> Evaluated<'a> {
        self.steps = self.steps.checked_sub(1).ok_or(Stop::Undecided)?;
        Ok(match (&node.kind, &node.children[..]) {
            (Kind::Int(n), _) => Value::Int(*n),
            (Kind::Double(x), _) => Value::Double(*x),
            (Kind::Bool(truth), _) => Value::Bool(*truth),
            (Kind::Name(name), _) => self.look_up(name, scope).ok_or(Stop::Undecided)?,
            (Kind::Tuple, []) => Value::Unit,
            (Kind::Tuple, elements) => Value::Tuple(self.values(elements, scope)?.into()),
            (Kind::Variant(path), fields) => {
                Value::Variant(unqualified(path), self.values(fields, scope)?.into())
            }
            (Kind::Array, elements) => {
                Value::Array(self.values(elements, scope)?.into_iter().map(RefCell::new).collect())
            }
            (Kind::Struct(_), initialisers) => {
                let field = |node: &'a Node| match (&node.kind, &node.children[..]) {
                    (Kind::Initialiser(name), [value]) => {
                        Ok((&name[..], RefCell::new(self.value(value, scope)?)))
                    }
                    _ => Err(Stop::Undecided),
                };
                Value::Struct(initialisers.iter().map(field).collect::<Result<_, _>>()?)
            }
            (Kind::Field(name), [record]) => self.value(record, scope)?.field(name)?.borrow().clone(),
            (Kind::Index, [array, index]) => {
                self.value(array, scope)?.element(&self.value(index, scope)?)?.borrow().clone()
            }
            (Kind::Unary(operator), [operand]) => self.value(operand, scope)?.unary(operator)?,
            (Kind::Binary(operator @ ("&&" | "||")), [left, right]) => {
                let truth = self.value(left, scope)?.truth()?;
                if truth == (*operator == "||") {
                    Value::Bool(truth)
                } else {
                    self.evaluate(right, scope, is_tail)?
                }
            }
            (Kind::Binary(operator), [left, right]) => {
                self.value(left, scope)?.binary(operator, self.value(right, scope)?)?
            }
            (Kind::Call, [callee, arguments @ ..]) => {
                let (callee, arguments) = (self.value(callee, scope)?, self.values(arguments, scope)?);
                if is_tail { Err(Stop::TailCall(callee, arguments))? } else { self.call(callee, arguments)? }
            }
            (Kind::Assign, [place, value]) => self.assign(place, value, scope)?,
            (Kind::Block, []) => Value::Unit,
            (Kind::Block, [statements @ .., last]) => {
                let mut scope = scope.clone();
                for statement in statements {
                    self.statement(statement, &mut scope, false)?;
                }
                self.statement(last, &mut scope, is_tail)?
            }
            (Kind::If, [condition, branches @ ..]) => {
                let taken = branches.get(usize::from(!self.value(condition, scope)?.truth()?));
                taken.map_or(Ok(Value::Unit), |branch| self.evaluate(branch, scope, is_tail))?
            }
            (Kind::While, [condition, body]) => {
                while self.value(condition, scope)?.truth()? {
                    self.value(body, scope)?;
                }
                Value::Unit
            }
            (Kind::Match, [scrutinee, arms @ ..]) => {
                let value = self.value(scrutinee, scope)?;
                let (body, scope) = select(arms, &value, scope).ok_or(Stop::Failure("no arm matches"))?;
                self.evaluate(body, &scope, is_tail)?
            }
            (Kind::Return, []) => Err(Stop::Return(Value::Unit))?,
            (Kind::Return, [value]) => Err(Stop::Return(self.evaluate(value, scope, true)?))?,
            _ => Err(Stop::Undecided)?,
        })
    }

    fn look_up(&self, name: &'a str, scope: &Scope<'a>) -> Option<Value<'a>> {
        match scope.find(name) {
            Some(cell) => Some(cell.borrow().clone()),
            None if builtin::NAMES.contains(&name) => Some(Value::Builtin(name)),
            None => Some(self.first_definitions.get(name)?.find(name)?.borrow().clone()),
        }
    }

    fn assign(&mut self, place: &'a Node, value: &'a Node, scope: &Scope<'a>) -> Evaluated<'a> {
        let (operands, value) = (self.values(&place.children, scope)?, self.value(value, scope)?);
        let cell = match (&place.kind, &operands[..]) {
            (Kind::Name(name), []) => scope.find(name).ok_or(Stop::Undecided)?,
            (Kind::Field(name), [record]) => record.field(name)?,
            (Kind::Index, [array, index]) => array.element(index)?,
            _ => return Err(Stop::Undecided),
        };
        cell.replace(value);
        Ok(Value::Unit)
    }

    fn call(&mut self, mut callee: Value<'a>, mut arguments: Vec<Value<'a>>) -> Evaluated<'a> {
        loop {
            let Closure { signature, body, mut scope } = match &callee {
                Value::Builtin(name) => return self.console.call(name, &arguments),
                Value::Closure(closure) if self.depth < MAX_DEPTH => closure.clone(),
                _ => return Err(Stop::Undecided),
            };
            scope.define(&signature.name, callee);
            for ((name, _), argument) in signature.parameters.iter().zip(arguments) {
                scope.define(name, argument);
            }
            self.depth += 1;
            let result = self.evaluate(body, &scope, true);
            self.depth -= 1;
            (callee, arguments) = match result {
                Err(Stop::TailCall(callee, arguments)) => (callee, arguments),
                Err(Stop::Return(value)) => return Ok(value),
                other => return other,
            };
        }
    }
}

/// The body of the first arm that matches, and its scope.
fn select<'a>(arms: &'a [Node], value: &Value<'a>, scope: &Scope<'a>) -> Option<(&'a Node, Scope<'a>)> {
    arms.iter().find_map(|arm| {
        let mut scope = scope.clone();
        bind(&arm.children[0], value, &mut scope).then_some((&arm.children[1], scope))
    })
}

/// Defines the pattern's names, and tells whether it matches.
fn bind<'a>(pattern: &'a Node, value: &Value<'a>, scope: &mut Scope<'a>) -> bool {
    let mut bind_all = |values: &[Value<'a>]| {
        pattern.children.iter().zip(values).all(|(part, value)| bind(part, value, scope))
    };
    match (&pattern.kind, value) {
        (Kind::Int(expected), Value::Int(n)) => expected == n,
        (Kind::Bool(expected), Value::Bool(truth)) => expected == truth,
        (Kind::Variant(path), Value::Variant(name, fields)) => unqualified(path) == *name && bind_all(fields),
        (Kind::Tuple, Value::Tuple(elements)) => bind_all(elements),
        (Kind::Name(name), _) => {
            scope.define(name, value.clone());
            true
        }
        _ => pattern.kind == Kind::Tuple,
    }
}

fn unqualified(path: &str) -> &str {
    path.rsplit(':').next().unwrap_or(path)
}
