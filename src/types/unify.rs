//! Types with unknowns, and their unification (Huet, 1976).
//!
//! Types form a graph, and two that were once found equal are merged, so shared parts are
//! compared once. Each unknown remembers the place that settled it, for error messages.
//! It also has a level, by which a guest language with `let`-polymorphism generalises (Rémy, 1992).

use cranelift_entity::PrimaryMap;
use ena::unify::{InPlaceUnificationTable, UnifyKey};
use rustc_hash::{FxHashMap, FxHashSet};

use super::table::{Type, TypeKind};
use crate::source::Span;
use crate::syntax::MAX_NESTING;

/// How deep a type may be. Passes recurse over types as they do over the source.
pub const MAX_TYPE_DEPTH: usize = MAX_NESTING;

/// How many parts of types one program may have visited or copied. Real ones use a few per use.
const MAX_STEPS: usize = 30_000_000;

/// A copy takes memory as well as time.
const STEPS_PER_COPY: usize = 4;

impl UnifyKey for Type {
    type Value = ();

    fn index(&self) -> u32 {
        self.as_u32()
    }

    fn from_index(index: u32) -> Self {
        Self::from_u32(index)
    }

    fn tag() -> &'static str {
        "Type"
    }
}

enum Node {
    /// Holds the tickets of those who wait for it to be settled.
    Unknown {
        waiting: Vec<usize>,
        level: u32,
    },
    /// An unknown that the code at this span made equal to a `Known` or `Broken` type.
    Settled(Type, Span),
    /// `closed` once it is seen to hold no unknown.
    Known {
        kind: TypeKind,
        closed: bool,
    },
    Broken,
}

/// What is known of a type's outermost layer.
#[derive(Clone, Debug)]
pub enum Head {
    Unknown,
    Known(TypeKind),
    /// The type of something whose error has been reported. It fits everywhere.
    Broken,
}

impl Head {
    pub fn known(self) -> Option<TypeKind> {
        if let Self::Known(kind) = self { Some(kind) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conflict {
    Different,
    /// A type would contain itself.
    Infinite,
    TooLarge,
}

/// Its [`Type`]s are its own, but for the four constants, which mean the same everywhere.
pub struct Unifier {
    /// How many definitions that may be generalised enclose the code being checked.
    pub level: u32,
    nodes: PrimaryMap<Type, Node>,
    classes: InPlaceUnificationTable<Type>,
    woken: Vec<usize>,
    steps: usize,
}

impl Default for Unifier {
    fn default() -> Self {
        let mut unifier = Self {
            level: 0,
            nodes: PrimaryMap::new(),
            classes: Default::default(),
            woken: Vec::new(),
            steps: 0,
        };
        for kind in TypeKind::CONSTANTS {
            unifier.known(kind);
        }
        unifier
    }
}

impl Unifier {
    pub fn unknown(&mut self) -> Type {
        self.add(Node::Unknown { waiting: Vec::new(), level: self.level })
    }

    pub fn known(&mut self, kind: TypeKind) -> Type {
        self.add(Node::Known { kind, closed: false })
    }

    pub fn broken(&mut self) -> Type {
        self.add(Node::Broken)
    }

    fn add(&mut self, node: Node) -> Type {
        self.classes.new_key(());
        self.nodes.push(node)
    }

    /// The one index that stands for `ty` and for all that has been unified with it.
    pub fn representative(&mut self, ty: Type) -> Type {
        let root = self.classes.find(ty);
        match self.nodes[root] {
            Node::Settled(target, _) => self.classes.find(target),
            _ => root,
        }
    }

    pub fn head(&mut self, ty: Type) -> Head {
        let ty = self.representative(ty);
        match &self.nodes[ty] {
            Node::Known { kind, .. } => {
                self.steps += kind.parts().count();
                Head::Known(kind.clone())
            }
            Node::Broken => Head::Broken,
            _ => Head::Unknown,
        }
    }

    pub fn is_unknown(&mut self, ty: Type) -> bool {
        let ty = self.representative(ty);
        matches!(self.nodes[ty], Node::Unknown { .. })
    }

    /// The place that settled `ty`, if it began as an unknown.
    pub fn origin(&mut self, ty: Type) -> Option<Span> {
        match self.nodes[self.classes.find(ty)] {
            Node::Settled(_, span) => Some(span),
            _ => None,
        }
    }

    /// Asks for `ticket` to come out of [`Self::next_woken`] once the unknown `ty` is settled.
    pub fn wait_for(&mut self, ty: Type, ticket: usize) {
        if let Node::Unknown { waiting, .. } = &mut self.nodes[self.classes.find(ty)] {
            waiting.push(ticket);
        }
    }

    pub fn next_woken(&mut self) -> Option<usize> {
        self.woken.pop()
    }

    pub fn is_exhausted(&self) -> bool {
        self.steps > MAX_STEPS
    }

    /// Makes two types equal, because of the code at `span`.
    pub fn unify(&mut self, a: Type, b: Type, span: Span) -> Result<(), Conflict> {
        self.unify_at(a, b, span, 0)
    }

    fn unify_at(&mut self, a: Type, b: Type, span: Span, depth: usize) -> Result<(), Conflict> {
        let (a, b) = (self.representative(a), self.representative(b));
        if a == b {
            return Ok(());
        }
        self.step(depth)?;
        match (self.head(a), self.head(b)) {
            (Head::Unknown, Head::Unknown) => self.merge_unknowns(a, b),
            (Head::Unknown, _) => self.settle(a, b, span)?,
            (_, Head::Unknown) => self.settle(b, a, span)?,
            (Head::Broken, Head::Broken) => {}
            // Whatever is unknown in the other is now broken too, and no longer worth an error.
            (Head::Broken, Head::Known(other)) | (Head::Known(other), Head::Broken) => {
                let broken = self.broken();
                for part in other.parts() {
                    if self.is_unknown(part) {
                        self.unify_at(part, broken, span, depth + 1)?;
                    }
                }
            }
            (Head::Known(left), Head::Known(right)) => {
                if left.map(|_| Type::UNIT) != right.map(|_| Type::UNIT) {
                    return Err(Conflict::Different);
                }
                for (left, right) in left.parts().zip(right.parts()) {
                    self.unify_at(left, right, span, depth + 1)?;
                }
                self.classes.union(a, b);
            }
        }
        Ok(())
    }

    fn merge_unknowns(&mut self, a: Type, b: Type) {
        let (mut longer, mut shorter) = (self.take_waiting(a), self.take_waiting(b));
        if longer.len() < shorter.len() {
            std::mem::swap(&mut longer, &mut shorter);
        }
        longer.append(&mut shorter);
        let level = self.level_of(a).min(self.level_of(b));
        self.classes.union(a, b);
        self.nodes[self.classes.find(a)] = Node::Unknown { waiting: longer, level };
    }

    fn settle(&mut self, unknown: Type, ty: Type, span: Span) -> Result<(), Conflict> {
        self.exclude(unknown, ty, &mut FxHashSet::default(), 0)?;
        let waiting = self.take_waiting(unknown);
        self.woken.extend(waiting.into_iter().rev());
        self.nodes[unknown] = Node::Settled(ty, span);
        Ok(())
    }

    fn take_waiting(&mut self, ty: Type) -> Vec<usize> {
        match &mut self.nodes[ty] {
            Node::Unknown { waiting, .. } => std::mem::take(waiting),
            _ => Vec::new(),
        }
    }

    fn level_of(&self, ty: Type) -> u32 {
        if let Node::Unknown { level, .. } = self.nodes[ty] { level } else { 0 }
    }

    /// The occurs check: fails if `unknown` is part of `ty`, whose own unknowns sink to its level.
    /// Tells whether `ty` is closed.
    fn exclude(
        &mut self,
        unknown: Type,
        ty: Type,
        open: &mut FxHashSet<Type>,
        depth: usize,
    ) -> Result<bool, Conflict> {
        let ty = self.representative(ty);
        self.step(depth)?;
        let ceiling = self.level_of(unknown);
        let kind = match &mut self.nodes[ty] {
            Node::Known { closed: true, .. } | Node::Broken => return Ok(true),
            Node::Known { kind, .. } if !open.contains(&ty) => kind.clone(),
            _ if ty == unknown => return Err(Conflict::Infinite),
            Node::Unknown { level, .. } => {
                *level = ceiling.min(*level);
                return Ok(false);
            }
            _ => return Ok(false),
        };
        let mut closed = true;
        for part in kind.parts() {
            closed &= self.exclude(unknown, part, open, depth + 1)?;
        }
        if !closed {
            open.insert(ty);
        }
        self.nodes[ty] = Node::Known { kind, closed };
        Ok(closed)
    }

    fn step(&mut self, depth: usize) -> Result<(), Conflict> {
        self.steps += 1;
        if depth > MAX_TYPE_DEPTH || self.is_exhausted() { Err(Conflict::TooLarge) } else { Ok(()) }
    }

    pub fn has_unknown(&mut self, ty: Type) -> bool {
        let stranger = self.unknown();
        self.exclude(stranger, ty, &mut FxHashSet::default(), 0) != Ok(true)
    }

    /// The unknowns in `ty` that nothing outside the definition just checked can settle, from left to right.
    pub fn generalisable(&mut self, ty: Type) -> Vec<Type> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            let ty = self.representative(ty);
            self.steps += 1;
            match &self.nodes[ty] {
                _ if !seen.insert(ty) => {}
                Node::Unknown { level, .. } if *level > self.level => found.push(ty),
                Node::Known { kind, closed: false } => pending.extend(kind.parts().rev()),
                _ => {}
            }
        }
        found
    }

    /// A declared type with each type parameter replaced by the argument at its position.
    pub fn instantiate(&mut self, ty: Type, arguments: &[Type]) -> Type {
        if arguments.is_empty() { ty } else { self.copy(ty, arguments, &mut FxHashMap::default(), 0) }
    }

    /// `ty` with a new unknown in place of each of the `generalised` ones.
    pub fn refresh(&mut self, ty: Type, generalised: &[Type]) -> Type {
        let mut copies: FxHashMap<_, _> = generalised.iter().map(|&old| (old, self.unknown())).collect();
        if copies.is_empty() { ty } else { self.copy(ty, &[], &mut copies, 0) }
    }

    fn copy(
        &mut self,
        ty: Type,
        arguments: &[Type],
        copies: &mut FxHashMap<Type, Type>,
        depth: usize,
    ) -> Type {
        let original = self.representative(ty);
        if let Some(&copy) = copies.get(&original) {
            return copy;
        }
        if depth > MAX_TYPE_DEPTH {
            self.steps += MAX_STEPS;
            return self.broken();
        }
        self.steps += STEPS_PER_COPY;
        let copy = match self.head(ty) {
            Head::Known(TypeKind::Param(position)) => arguments[position],
            Head::Known(kind) if kind.parts().next().is_some() => {
                let kind = kind.map(|part| self.copy(part, arguments, copies, depth + 1));
                self.known(kind)
            }
            _ => ty,
        };
        copies.insert(original, copy);
        copy
    }
}
