//! Checks that a module is well formed: single definitions, scopes, labels and types.
//! It also checks each [`Promise`] that the module carries.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::*;

type Verdict<T = ()> = Result<T, String>;

/// Describes the first fault, which is always the compiler's own.
pub fn verify(module: &Module) -> Verdict {
    if module.functions[module.entry].signature() != Signature::default() {
        return Err("the entry takes or returns values".into());
    }
    for function in module.functions.values() {
        let mut verifier = Verifier {
            module,
            function,
            defined: EntitySet::new(),
            in_scope: EntitySet::new(),
            labels: EntitySet::new(),
            open: SecondaryMap::new(),
        };
        let verdict = verifier.define(&function.params).and_then(|()| verifier.body(&function.body));
        verdict.map_err(|fault| format!("in `{}`: {fault}", function.name))?;
    }
    match module.promises.iter().find(|&&promise| breaks(module, promise)) {
        Some(promise) => Err(format!("{promise:?} does not hold")),
        None => Ok(()),
    }
}

fn breaks(module: &Module, promise: Promise) -> bool {
    let mut shapes = module.shapes.values();
    match promise {
        Promise::ImmutableEnums => shapes
            .map(ShapeData::variants)
            .filter(|variants| variants.len() > 1)
            .flatten()
            .any(|variant| variant.fields.iter().any(|field| field.mutable)),
        // Without such a shape, no operation on a closure has the right types.
        Promise::NoClosures => shapes.any(|shape| matches!(shape, ShapeData::Closure(_))),
        // The walk through each function has looked at every exit.
        Promise::NoTailCalls => false,
        Promise::NoTailCycles => !module.promises.contains(&Promise::NoTailCalls) && module.has_tail_cycle(),
    }
}

struct Verifier<'a> {
    module: &'a Module,
    function: &'a Function,
    defined: EntitySet<Value>,
    in_scope: EntitySet<Value>,
    labels: EntitySet<Label>,
    /// The enclosing blocks and loops.
    open: SecondaryMap<Label, Option<&'a Stmt>>,
}

fn same(found: &[Type], wanted: &[Type], what: impl std::fmt::Debug) -> Verdict {
    if found == wanted { Ok(()) } else { Err(format!("{what:?} has {found:?} where it needs {wanted:?}")) }
}

impl<'a> Verifier<'a> {
    fn define(&mut self, values: &[Value]) -> Verdict {
        for &value in values {
            if !self.defined.insert(value) {
                return Err(format!("{value} is defined twice"));
            }
            self.in_scope.insert(value);
        }
        Ok(())
    }

    fn forget(&mut self, values: &[Value]) {
        for &value in values {
            self.in_scope.remove(value);
        }
    }

    fn types(&self, values: &[Value]) -> Vec<Type> {
        values.iter().map(|&value| self.function.values[value]).collect()
    }

    fn operands(&self, operands: &[Operand]) -> Verdict<Vec<Type>> {
        let type_of = |&operand| match operand {
            Operand::Value(value) if !self.in_scope.contains(value) => {
                Err(format!("{value} is not in scope"))
            }
            Operand::Variant(shape, index) if !self.fields(Type::Ref(shape), index)?.is_empty() => {
                Err(format!("{operand:?} lacks its fields"))
            }
            _ => Ok(self.function.type_of(operand)),
        };
        operands.iter().map(type_of).collect()
    }

    fn body(&mut self, body: &'a Body) -> Verdict {
        body.stmts.iter().try_for_each(|stmt| self.stmt(stmt))?;
        self.exit(&body.exit)?;
        for stmt in &body.stmts {
            self.forget(&stmt.results);
        }
        Ok(())
    }

    fn stmt(&mut self, stmt: &'a Stmt) -> Verdict {
        let (args, results) = (self.operands(&stmt.args)?, self.types(&stmt.results));
        match &stmt.kind {
            Kind::Op(op) => {
                let wanted =
                    self.signature(*op, &args, &results).map_err(|fault| format!("{op:?}: {fault}"))?;
                same(&args, &wanted.params, op)?;
                same(&results, &wanted.results, op)?;
            }
            Kind::Block(label, body) | Kind::Loop(label, _, body) => {
                same(&args, &self.types(stmt.params()), label)?;
                if !self.labels.insert(*label) {
                    return Err(format!("{label} is defined twice"));
                }
                self.open[*label] = Some(stmt);
                self.define(stmt.params())?;
                self.body(body)?;
                self.forget(stmt.params());
                self.open[*label] = None;
            }
            Kind::If(_) | Kind::Switch(_) => {
                same(&args, &[Type::Int], "a branch")?;
                same(&results, &[], "a branch")?;
                if let Kind::Switch(cases) = &stmt.kind {
                    let mut seen = rustc_hash::FxHashSet::default();
                    if !cases
                        .iter()
                        .all(|(keys, _)| !keys.is_empty() && keys.iter().all(|key| seen.insert(key)))
                    {
                        return Err("a switch has a case with no key, or repeats a key".into());
                    }
                }
                stmt.bodies().try_for_each(|body| self.body(body))?;
            }
        }
        self.define(&stmt.results)
    }

    fn exit(&self, exit: &Exit) -> Verdict {
        let args = self.operands(&exit.args)?;
        let region =
            |label: Label| self.open[label].ok_or_else(|| format!("{label} does not enclose its jump"));
        let tail_call = |op| {
            if self.module.promises.contains(&Promise::NoTailCalls) {
                return Err("NoTailCalls does not hold".into());
            }
            let signature = self.signature(op, &args, &[])?;
            same(&signature.results, &self.function.results, exit.to).map(|()| signature.params)
        };
        let wanted = match exit.to {
            Goto::Break(label) => self.types(&region(label)?.results),
            Goto::Continue(label) => match &region(label)?.kind {
                Kind::Loop(_, params, _) => self.types(params),
                _ => return Err(format!("{label} is not a loop")),
            },
            Goto::Return => self.function.results.clone(),
            Goto::TailCall(func) => tail_call(Op::Call(func))?,
            Goto::TailCallClosure => tail_call(Op::CallClosure)?,
            Goto::Fail(_) | Goto::Unreachable => Vec::new(),
        };
        same(&args, &wanted, exit.to)
    }

    fn shape(&self, ty: Type) -> Verdict<&'a ShapeData> {
        match ty {
            Type::Ref(shape) => {
                self.module.shapes.get(shape).ok_or_else(|| format!("{shape} does not exist"))
            }
            _ => Err(format!("{ty:?} is not a reference")),
        }
    }

    fn fields(&self, ty: Type, variant: u32) -> Verdict<&'a [Field]> {
        let variant = self.shape(ty)?.variants().get(variant as usize).ok_or("no such variant")?;
        Ok(&variant.fields)
    }

    /// What an operation should take and give. The shapes come from the types that it has.
    fn signature(&self, op: Op, args: &[Type], results: &[Type]) -> Verdict<Signature> {
        use Type::{Double, Int};
        let (subject, result) = (*args.first().unwrap_or(&Int), *results.first().unwrap_or(&Int));
        let field = |variant, field| {
            self.fields(subject, variant)?.get(field as usize).ok_or("no such field".to_string())
        };
        let element = |array| match self.shape(array)? {
            ShapeData::Array { element, .. } => Ok(*element),
            _ => Err("not an array".to_string()),
        };
        let closure = |ty| match self.shape(ty)? {
            ShapeData::Closure(signature) => Ok(signature),
            _ => Err("not a closure".to_string()),
        };
        let (params, results) = match op {
            Op::Unary(Unary::IntToDouble) => (vec![Int], vec![Double]),
            Op::Unary(Unary::DoubleToInt) => (vec![Double], vec![Int]),
            Op::Unary(_) => (vec![Double], vec![Double]),
            Op::Binary(binary) => {
                let ty = if binary.takes_doubles() { Double } else { Int };
                (vec![ty, ty], vec![if binary.is_comparison() { Int } else { ty }])
            }
            Op::Select => (vec![Int, result, result], vec![result]),
            Op::Check(Check::Index) => element(subject).map(|_| (vec![subject, Int, Int], vec![]))?,
            Op::Check(Check::Quotient) => (vec![Int, Int], vec![]),
            Op::Check(Check::Divisor | Check::Length) => (vec![Int], vec![]),
            Op::New(variant) => match self.fields(result, variant)? {
                [] => return Err("a variant with no fields is a constant".into()),
                fields => (fields.iter().map(|field| field.ty).collect(), vec![result]),
            },
            Op::Get { variant, field: index } => (vec![subject], vec![field(variant, index)?.ty]),
            Op::Set { variant, field: index } => match field(variant, index)? {
                Field { mutable: false, .. } => return Err("the field is not mutable".into()),
                field => (vec![subject, field.ty], vec![]),
            },
            Op::Tag => self.fields(subject, 0).map(|_| (vec![subject], vec![Int]))?,
            Op::Is(variant) => self.fields(subject, variant).map(|_| (vec![subject], vec![Int]))?,
            Op::NewArray => (vec![Int, element(result)?], vec![result]),
            Op::ArrayOf => (vec![element(result)?; args.len()], vec![result]),
            Op::Length => element(subject).map(|_| (vec![subject], vec![Int]))?,
            Op::Load => (vec![subject, Int], vec![element(subject)?]),
            Op::Store => (vec![subject, Int, element(subject)?], vec![]),
            Op::GetGlobal(global) => (vec![], vec![self.module.globals[global].initial.constant_type()]),
            Op::SetGlobal(global) => (vec![self.module.globals[global].initial.constant_type()], vec![]),
            Op::Closure(func) => {
                let (whole, rest) = (self.module.functions[func].signature(), closure(result)?);
                same(&whole.results, &rest.results, func)?;
                let captures = whole.params.strip_suffix(&rest.params[..]).ok_or("the parameters differ")?;
                (captures.to_vec(), vec![result])
            }
            Op::Call(func) => return Ok(self.module.functions[func].signature()),
            Op::CallClosure => {
                let signature = closure(subject)?;
                ([&[subject], &signature.params[..]].concat(), signature.results.clone())
            }
            Op::CallImport(import) => return Ok(self.module.imports[import].signature.clone()),
        };
        Ok(Signature { params, results })
    }
}
