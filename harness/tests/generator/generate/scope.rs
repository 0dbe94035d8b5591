//! What code may mention at a point of the program, and the paths from there to elements and fields.

use super::Generator;
use super::types::Type;

#[derive(Clone)]
pub struct Variable {
    /// A name, or a place such as `m[i][j]` that should come up again and again.
    pub name: String,
    pub ty: Type,
    pub is_mutable: bool,
    /// What a call to it may do.
    pub effects: Effects,
    /// Whether the type parameters in `ty` are its own.
    pub is_generic: bool,
}

/// Roughly the most that some code does. Optimisers do more to code that does less.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub enum Effects {
    Reads,
    Writes,
    #[default]
    Prints,
}

#[derive(Clone, Default)]
pub struct Context {
    /// What a `return` here takes, if one may stand here.
    pub result: Option<Type>,
    pub effects: Effects,
    /// The integer that takes in values which may not be printed.
    pub sink: Option<String>,
    /// Where the locals of the innermost function start.
    pub first_local: usize,
    /// How many loops and recursions are around this code.
    pub loops: usize,
    /// The chance, in percent, that an operation is written so that it may fail.
    pub risk: usize,
}

#[derive(Clone)]
enum Step {
    Index { length: i64 },
    Field(String),
}

#[derive(Clone)]
struct Path {
    root: String,
    steps: Vec<Step>,
    ty: Type,
    is_assignable: bool,
}

impl Variable {
    pub fn new(name: String, ty: Type) -> Self {
        Self { name, ty, is_mutable: false, effects: Effects::Reads, is_generic: false }
    }

    pub fn mutable(name: String, ty: Type) -> Self {
        Self { is_mutable: true, ..Self::new(name, ty) }
    }
}

impl Generator {
    /// Runs `write`, then forgets the locals that it defined and what it did to the context.
    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.locals.clone(), self.context.clone());
        let written = write(self);
        (self.locals, self.context) = outer;
        written
    }

    /// Brings a new immutable variable into scope.
    pub fn bind(&mut self, ty: &Type) -> String {
        let name = self.fresh("v");
        self.locals.push(Variable::new(name.clone(), ty.clone()));
        name
    }

    /// A variable, element or field whose type is `wanted`.
    pub fn readable(&mut self, depth: usize, wanted: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        self.path(depth, |path| wanted(&path.ty))
    }

    /// The same, for the left of an assignment.
    pub fn assignable(&mut self, depth: usize, wanted: impl Fn(&Type) -> bool) -> Option<(String, Type)> {
        self.path(depth, |path| path.is_assignable && wanted(&path.ty))
    }

    /// An element or field, never a plain variable.
    pub fn heap_place(&mut self) -> Option<(String, Type)> {
        self.path(1, |path| !path.steps.is_empty())
    }

    fn path(&mut self, depth: usize, wanted: impl Fn(&Path) -> bool) -> Option<(String, Type)> {
        let mut paths = Vec::new();
        let first_own = self.globals.len() + self.context.first_local;
        for (at, variable) in self.globals.iter().chain(&self.locals).enumerate() {
            if variable.effects <= self.context.effects && !variable.is_generic {
                let may_write = self.context.effects >= Effects::Writes || at >= first_own;
                let (root, ty) = (variable.name.clone(), variable.ty.clone());
                let path =
                    Path { root, steps: Vec::new(), ty, is_assignable: variable.is_mutable && may_write };
                self.extend(path, may_write, &mut paths);
            }
        }
        // An index is itself an expression, so paths through arrays have to end somewhere.
        let is_indexed = |path: &Path| path.steps.iter().any(|step| matches!(step, Step::Index { .. }));
        paths.retain(|path| wanted(path) && (depth > 0 || !is_indexed(path)));
        let Path { root: mut text, steps, ty, .. } = self.random.recent(&paths)?;
        for step in steps {
            text += &match step {
                Step::Index { length } => format!("[{}]", self.index(length, depth - 1)),
                Step::Field(name) => format!(".{name}"),
            };
        }
        Some((text, ty))
    }

    /// Collects `path` and all that continue it.
    fn extend(&self, path: Path, may_write: bool, paths: &mut Vec<Path>) {
        let continuations = match &path.ty {
            _ if path.steps.len() == 3 => Vec::new(),
            Type::Array(element, length) => vec![(Step::Index { length: *length }, (**element).clone())],
            Type::Struct(number, arguments) => self
                .fields(*number, arguments)
                .into_iter()
                .map(|field| (Step::Field(field.name), field.ty))
                .collect(),
            _ => Vec::new(),
        };
        paths.push(path.clone());
        for (step, ty) in continuations {
            let steps = [&path.steps[..], &[step]].concat();
            self.extend(
                Path { root: path.root.clone(), steps, ty, is_assignable: may_write },
                may_write,
                paths,
            );
        }
    }
}
