//! Definitions: the order in which they are checked, their annotations, and generalisation.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use super::*;

impl<'a> Checker<'a> {
    /// Checks each group by itself, so that every one's error is reported.
    pub(super) fn top_level(&mut self) -> Result<Vec<Scheme>, Diagnostics> {
        let (items, mut errors) = (&self.program.body, Diagnostics::default());
        let mut types = vec![Type::UNIT; items.len()];
        for group in self.groups(items) {
            let checked = match &items[group[0]] {
                Item { defines: None, value, .. } => self.infer(value).map(|ty| types[group[0]] = ty),
                _ => self.define(items, &group),
            };
            if let Err(error) = checked {
                errors.push(error);
                if self.unifier.is_exhausted() || errors.len() == crate::guests::MAX_ERRORS {
                    break;
                }
                (self.unifier.level, self.type_variables) = (0, TypeVariables::default());
                for definition in group.iter().filter_map(|&position| items[position].defines.as_ref()) {
                    self.variables[definition.var] = Some(self.unifier.broken().into());
                }
            }
        }
        let scheme = |(item, ty): (&Item, Type)| {
            item.defines
                .as_ref()
                .and_then(|definition| self.variables[definition.var].clone())
                .unwrap_or(ty.into())
        };
        if errors.is_empty() { Ok(items.iter().zip(types).map(scheme).collect()) } else { Err(errors) }
    }

    pub(super) fn body(&mut self, items: &'a [Item<'a>], expected: Expected) -> Checked<()> {
        for group in self.groups(items) {
            match &items[group[0]] {
                Item { defines: Some(_), .. } => self.define(items, &group)?,
                Item { value, .. } if group[0] + 1 == items.len() => self.check(value, expected)?,
                Item { value, .. } => _ = self.infer(value)?,
            }
        }
        Ok(())
    }

    /// The positions of items that need each other, each group after those that it needs.
    /// Nothing waits for a definition whose type is written in full, which is declared here.
    fn groups(&mut self, items: &'a [Item<'a>]) -> Vec<Vec<usize>> {
        for item in items.iter().filter(|item| self.is_declared(item)).collect::<Vec<_>>() {
            if let Some(Definition { var, annotation: Some(annotation), .. }) = &item.defines {
                let mut own = TypeVariables::default();
                let ty = self.written(&annotation.ty, &mut own);
                self.variables[*var] = Some(Scheme { generalised: own.into_values().collect(), ty });
            }
        }
        // Numbered from the end, independent items come out in source order.
        let flip = |number: usize| items.len() - 1 - number;
        let mut graph = DiGraph::<(), ()>::new();
        items.iter().for_each(|_| _ = graph.add_node(()));
        let waited_for: Vec<_> = items.iter().map(|item| !self.is_declared(item)).collect();
        for (position, item) in items.iter().enumerate() {
            for &needed in item.needs.iter().filter(|&&needed| waited_for[needed]) {
                graph.add_edge(NodeIndex::new(flip(position)), NodeIndex::new(flip(needed)), ());
            }
        }
        let positions = |group: Vec<NodeIndex>| {
            let mut positions: Vec<_> = group.into_iter().map(|node| flip(node.index())).collect();
            positions.sort_unstable();
            positions
        };
        kosaraju_scc(&graph).into_iter().map(positions).collect()
    }

    fn is_declared(&self, item: &Item) -> bool {
        let Some(Definition { annotation: Some(annotation), .. }) = &item.defines else { return false };
        let mut complete = self.may_generalise(item);
        annotation.ty.walk(&mut |part| complete &= !matches!(part, TypeForm::Omitted));
        complete
    }

    /// Polymorphism must not reach an assigned variable: neither the defined one, nor one that
    /// computing its value makes.
    fn may_generalise(&self, item: &Item) -> bool {
        let computes = !matches!(item.value.form, Form::Lambda(..) | Form::Annotated(..) | Form::Variable(_));
        item.defines.as_ref().is_some_and(|Definition { var, .. }| {
            !(self.program.assigned.contains(*var) || computes && self.program.stateful.contains(*var))
        })
    }

    fn define(&mut self, items: &'a [Item<'a>], group: &[usize]) -> Checked<()> {
        let members =
            group.iter().filter_map(|&position| Some((&items[position], items[position].defines.as_ref()?)));
        self.unifier.level += 1;
        let mut typed = Vec::new();
        for (item, definition) in members {
            let mut own = TypeVariables::default();
            let expected = match &definition.annotation {
                Some(Annotation { ty, span }) => because(*span, "this asks for", self.written(ty, &mut own)),
                None => self.unifier.unknown().into(),
            };
            if !self.is_declared(item) {
                self.variables[definition.var] = Some(expected.ty.into());
            }
            typed.push((item, definition, expected, own));
        }
        for (item, _, expected, own) in &typed {
            self.type_variables.extend(own);
            self.check(&item.value, *expected)?;
            own.keys().for_each(|name| _ = self.type_variables.remove(name));
        }
        self.unifier.level -= 1;

        for (item, definition, expected, _) in &typed {
            if !self.may_generalise(item) {
                // Its unknowns sink to the outer level, where they stay single.
                let outer = self.unifier.unknown();
                self.expect(expected.ty, definition.span, outer.into())?;
            }
        }
        for (item, definition, expected, own) in typed {
            let generalised = self.unifier.generalisable(expected.ty);
            self.check_generality(definition, own, &generalised)?;
            if !self.is_declared(item) {
                self.variables[definition.var] = Some(Scheme { generalised, ty: expected.ty });
            }
        }
        Ok(())
    }

    /// An annotation's variables must have stayed unknown, apart, and free to be generalised.
    fn check_generality(
        &mut self,
        definition: &Definition,
        own: TypeVariables,
        generalised: &[Type],
    ) -> Checked<()> {
        let Some(annotation) = definition.annotation.as_ref().filter(|_| !own.is_empty()) else {
            return Ok(());
        };
        let generalised: FxHashSet<_> = generalised.iter().collect();
        let mut own: Vec<_> = own.into_iter().collect();
        own.sort_unstable();
        let mut seen = FxHashMap::default();
        for (name, ty) in own {
            let error = Diagnostic::error(
                annotation.span,
                format!("`{}` is less general than its annotation", definition.name),
            );
            let representative = self.unifier.representative(ty);
            if let Some(origin) = self.unifier.origin(ty) {
                let settled = Printer::for_error(self.program, &mut self.unifier).ty(ty);
                let error = error.label(format!("`{name}` should be any type"));
                return Err(error.secondary(origin, format!("but this makes it {settled}")));
            } else if let Some(twin) = seen.insert(representative, name) {
                return Err(
                    error.label(format!("the definition needs `{twin}` and `{name}` to be the same type"))
                );
            } else if !generalised.contains(&representative) {
                let error = error.label(format!("`{name}` can only be one type"));
                return Err(
                    error.note("it is tied to a variable that `set!` changes, or to an outer parameter")
                );
            }
        }
        Ok(())
    }
}
