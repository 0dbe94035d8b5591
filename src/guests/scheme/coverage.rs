//! Warns of a `match` that misses a case, and of a clause that no value reaches.
//!
//! What `?`, `not` and most uses of `and` accept is not a list of cases, so their `match` is left alone.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::tree::*;
use crate::diagnostic::Diagnostics;
use crate::source::Span;
use crate::types::coverage::search::{self, Case, Coverage, ENDLESS, Family};

/// The most ways to match that the `or`s of one pattern may make, and the longest list pattern.
const MOST_PARTS: usize = 256;

/// The place of `(match value`, and its clauses.
pub type Match<'a> = (Span, &'a [(Pattern<'a>, Expr<'a>)]);

type Alternatives<'a> = Vec<search::Pattern<Cases<'a>>>;

#[derive(Clone, Copy)]
enum Cases<'a> {
    Literals,
    Bool,
    List,
    Tuple(usize),
    Constructors(&'a Program<'a>, &'a [PrimitiveId]),
}

pub fn check(program: &Program, matches: &[Match]) -> Diagnostics {
    let mut constructors: SecondaryMap<TypeName, Vec<_>> = SecondaryMap::new();
    for (id, primitive) in &program.primitives {
        made_by(primitive).into_iter().for_each(|ty| constructors[ty].push(id));
    }
    let mut patterns = Patterns { program, constructors: &constructors, literals: FxHashMap::default() };
    let mut warnings = Diagnostics::default();
    let mut coverage = Coverage::new(&mut warnings);
    for &(head, clauses) in matches {
        let arms = clauses.iter().map(|(pattern, _)| Some((pattern.span, patterns.pattern(pattern)?)));
        if let Some(arms) = arms.collect::<Option<Vec<_>>>() {
            // The patterns tell the type, wherever it matters.
            coverage.check(head, Cases::Literals, &arms);
        }
    }
    warnings
}

/// The sum or the record that a primitive constructs.
fn made_by(primitive: &Primitive) -> Option<TypeName> {
    let result = if let TypeForm::Function(_, result) = &primitive.ty { result } else { &primitive.ty };
    match (primitive.action, result) {
        (Action::Variant | Action::Record, &TypeForm::Named(name, _)) => Some(name),
        _ => None,
    }
}

struct Patterns<'a> {
    program: &'a Program<'a>,
    constructors: &'a SecondaryMap<TypeName, Vec<PrimitiveId>>,
    literals: FxHashMap<String, Case>,
}

impl<'a> Patterns<'a> {
    fn pattern(&mut self, pattern: &Pattern) -> Option<Alternatives<'a>> {
        let mut all =
            |parts: &[Pattern]| parts.iter().map(|part| self.pattern(part)).collect::<Option<Vec<_>>>();
        match &pattern.kind {
            PatternKind::Bind(_) => Some(vec![search::Pattern::Any]),
            PatternKind::Equal(datum) => self.datum(datum),
            PatternKind::List(parts) => list(all(parts)?),
            PatternKind::Tuple(parts) => case(Cases::Tuple(parts.len()), 0, all(parts)?),
            PatternKind::Constructor(id, parts) => {
                let (fields, primitive) = (all(parts)?, &self.program.primitives[*id]);
                let Some(ty) = made_by(primitive) else {
                    return case(Cases::List, matches!(primitive.action, Action::Cons).into(), fields);
                };
                let siblings = &self.constructors[ty];
                case(
                    Cases::Constructors(self.program, siblings),
                    siblings.binary_search(id).ok()? as Case,
                    fields,
                )
            }
            PatternKind::Or(parts) => Some(all(parts)?.concat()),
            PatternKind::And(parts) => {
                let mut tests =
                    all(parts)?.into_iter().filter(|part| !matches!(part[..], [search::Pattern::Any]));
                Some(tests.next().unwrap_or(vec![search::Pattern::Any])).filter(|_| tests.next().is_none())
            }
            PatternKind::Not(_) | PatternKind::Satisfies(_) => None,
        }
    }

    fn datum(&mut self, datum: &Expr) -> Option<Alternatives<'a>> {
        let spelling = match &datum.form {
            Form::Quoted(inner) => return self.datum(inner),
            Form::List(items) => {
                return list(items.iter().map(|item| self.datum(item)).collect::<Option<_>>()?);
            }
            &Form::Literal(Literal::Bool(truth)) => return case(Cases::Bool, truth.into(), Vec::new()),
            Form::Literal(literal) => format!("{literal:?}"),
            Form::Symbol(name) => format!("'{name}"),
            _ => return None,
        };
        let next = self.literals.len() as Case;
        case(Cases::Literals, *self.literals.entry(spelling).or_insert(next), Vec::new())
    }
}

fn list(items: Vec<Alternatives>) -> Option<Alternatives> {
    let nil = case(Cases::List, 0, Vec::new()).filter(|_| items.len() <= MOST_PARTS)?;
    items.into_iter().try_rfold(nil, |rest, item| case(Cases::List, 1, vec![item, rest]))
}

/// One case, with each choice of one alternative for every field.
fn case<'a>(cases: Cases<'a>, case: Case, fields: Vec<Alternatives<'a>>) -> Option<Alternatives<'a>> {
    let count =
        fields.iter().try_fold(1, |count, field| Some(count * field.len()).filter(|&it| it <= MOST_PARTS))?;
    let choice = |mut index: usize| {
        let pick = |field: &Alternatives<'a>| {
            let picked = field[index % field.len()].clone();
            index /= field.len();
            picked
        };
        search::Pattern::Case(cases, case, fields.iter().map(pick).collect())
    };
    Some((0..count).map(choice).collect())
}

impl Family for Cases<'_> {
    const ARM: &'static str = "clause";

    fn cases(self) -> Case {
        match self {
            Cases::Literals => ENDLESS,
            Cases::Bool | Cases::List => 2,
            Cases::Tuple(_) => 1,
            Cases::Constructors(_, all) => all.len() as Case,
        }
    }

    fn show(self, case: Case, field: &dyn Fn(usize) -> String) -> String {
        let (head, count) = match (self, case) {
            (Cases::Literals, _) => return "_".into(),
            (Cases::Bool, _) => return if case == 0 { "#f" } else { "#t" }.into(),
            (Cases::List, 0) => ("Nil", 0),
            (Cases::List, _) => ("Cons", 2),
            (Cases::Tuple(count), _) => ("tuple", count),
            (Cases::Constructors(program, all), _) => {
                let constructor = &program.primitives[all[case as usize]];
                (&*constructor.name, constructor.arity())
            }
        };
        format!("({head}{})", (0..count).map(|position| format!(" {}", field(position))).collect::<String>())
    }

    fn show_arm(pattern: &str) -> String {
        format!("[{pattern} …]")
    }
}
