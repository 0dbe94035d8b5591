//! From the core to the typed tree, which starts as the runtime's and grows by the program.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::facts::Facts;
use super::scopes::Slot;
use super::{Expr, Kind, Program, Var, Variables};
use crate::guests::runtime::Runtime;
use crate::source::Span;
use crate::types::typed::{self, ExprId, ExprKind, Startup, Statement, Type, TypeKind};

/// Expanding each operation makes a program about five times larger, so a program with more
/// expressions than this calls them instead.
const LARGEST_EXPANDED: usize = 80_000;

pub fn translate(program: &Program, runtime: Runtime) -> typed::Program {
    let mut translator = Translator {
        value: runtime.value,
        runtime,
        variables: &program.variables,
        facts: Facts::of(program),
        slots: FxHashMap::default(),
        functions: FxHashMap::default(),
        ready: EntitySet::new(),
        result: Type::UNIT,
        span: Span::default(),
    };
    let body = translator.scope(&program.globals, &program.body, Type::UNIT, true);
    let main =
        translator.add_function("main", typed::Lambda { params: Vec::new(), result: Type::UNIT, body });
    translator.runtime.program.startup.push(Startup::Run(main));
    if translator.runtime.program.exprs.len() > LARGEST_EXPANDED {
        translator.runtime.call_operations();
    }
    typed::Program { proper_tail_calls: true, ..translator.runtime.program }
}

pub struct Translator<'a> {
    pub runtime: Runtime,
    /// The runtime's `Value`.
    pub value: Type,
    pub variables: &'a Variables,
    pub facts: Facts,
    pub slots: FxHashMap<Var, Slot>,
    /// How to name each known function.
    pub functions: FxHashMap<Var, ExprKind>,
    /// The variables that surely have a value by the time that the code being translated runs.
    pub ready: EntitySet<Var>,
    /// What the enclosing function gives.
    pub result: Type,
    /// The place that new expressions belong to.
    pub span: Span,
}

impl Translator<'_> {
    /// Translates to an expression of the wanted type. Wanting Unit drops the value.
    pub fn expr(&mut self, expr: &Expr, wanted: Type) -> ExprId {
        let outer = std::mem::replace(&mut self.span, expr.span);
        let translated = self.natural(expr, wanted);
        let converted = self.convert(translated, wanted);
        self.span = outer;
        converted
    }

    pub fn exprs(&mut self, exprs: &[Expr], wanted: Type) -> Vec<ExprId> {
        exprs.iter().map(|expr| self.expr(expr, wanted)).collect()
    }

    /// Translates to the type that comes most cheaply. Only branches look at what is wanted.
    fn natural(&mut self, expr: &Expr, wanted: Type) -> ExprId {
        let (kind, ty) = match &expr.kind {
            Kind::Unit => (ExprKind::Unit, Type::UNIT),
            Kind::Bool(truth) => (ExprKind::Bool(*truth), Type::BOOL),
            Kind::Int(number) => (ExprKind::Int(*number), Type::INT),
            Kind::Float(number) => (ExprKind::Double(*number), Type::DOUBLE),
            Kind::Text(text) => {
                let codes =
                    text.chars().map(|code| self.add(ExprKind::Int(code as i32), Type::INT)).collect();
                (ExprKind::Array(codes), self.intern(TypeKind::Array(Type::INT)))
            }
            Kind::Array(items) => return self.array(items),
            Kind::Constant(value) => {
                let (value, global) = (self.expr(value, self.value), self.add_global("constant"));
                self.runtime.program.startup.push(Startup::Initialise(global, value));
                (ExprKind::Global(global), self.value)
            }
            Kind::Scope(vars, items) => return self.scope(vars, items, wanted, false),
            Kind::Variable(var) => return self.read(*var, None),
            Kind::VariableOr(var, otherwise) => return self.read(*var, Some(otherwise)),
            Kind::Assign(var, value) => return self.assign(*var, value),
            Kind::Lambda(params, body) => return self.closure("<anonymous>", params, body),
            Kind::Variadic(name) => return self.variadic(name),
            Kind::Call(callee, arguments) => return self.call(callee, arguments),
            Kind::Runtime(name, arguments) => {
                let params =
                    self.runtime.program.functions[self.runtime.function(name)].lambda.params.clone();
                debug_assert_eq!(params.len(), arguments.len(), "the arguments of `{name}`");
                let argument = |(argument, param)| self.expr(argument, self.runtime.program.locals[param].ty);
                let arguments = arguments.iter().zip(params).map(argument).collect();
                return self.call_runtime(name, arguments);
            }
            Kind::Return(value) => (ExprKind::Return(Some(self.expr(value, self.result))), wanted),
            Kind::Fail(message) => (ExprKind::Fail(message.clone()), wanted),
            Kind::If(branches, otherwise) => {
                let branch =
                    |(condition, body): &_| (self.expr(condition, Type::BOOL), self.expr(body, wanted));
                let branches = branches.iter().map(branch).collect();
                (ExprKind::If { branches, otherwise: Some(self.expr(otherwise, wanted)) }, wanted)
            }
            Kind::And(operands) => (ExprKind::And(self.exprs(operands, Type::BOOL)), Type::BOOL),
            Kind::Or(operands) => (ExprKind::Or(self.exprs(operands, Type::BOOL)), Type::BOOL),
            Kind::Not(operand) => (ExprKind::Not(self.expr(operand, Type::BOOL)), Type::BOOL),
            Kind::While(condition, body) => {
                let (condition, body) = (self.expr(condition, Type::BOOL), self.expr(body, Type::UNIT));
                (ExprKind::While { condition, body }, Type::UNIT)
            }
        };
        self.add(kind, ty)
    }

    pub fn convert(&mut self, expr: ExprId, wanted: Type) -> ExprId {
        match (self.runtime.program.exprs[expr].ty, wanted) {
            (ty, _) if ty == wanted => expr,
            (_, Type::UNIT) => self.add(ExprKind::Block(vec![Statement::Expr(expr)], None), Type::UNIT),
            (_, Type::BOOL) => {
                let value = self.convert(expr, self.value);
                self.call_runtime("to_bool", vec![value])
            }
            (Type::BOOL, _) => self.call_runtime("from_bool", vec![expr]),
            (Type::INT, _) => self.variant("Integer", vec![expr]),
            (Type::DOUBLE, _) => self.variant("Float", vec![expr]),
            (Type::UNIT, _) => {
                let nothing = self.variant("Nothing", Vec::new());
                self.add(ExprKind::Block(vec![Statement::Expr(expr)], Some(nothing)), self.value)
            }
            (ty, _) => unreachable!("the core has {ty:?} where it needs {wanted:?}"),
        }
    }

    pub fn array(&mut self, items: &[Expr]) -> ExprId {
        let (items, ty) = (self.exprs(items, self.value), self.intern(TypeKind::Array(self.value)));
        self.add(ExprKind::Array(items), ty)
    }

    pub fn call_runtime(&mut self, name: &str, arguments: Vec<ExprId>) -> ExprId {
        let id = self.runtime.function(name);
        let result = self.runtime.program.functions[id].lambda.result;
        let params = arguments.iter().map(|&argument| self.runtime.program.exprs[argument].ty).collect();
        let ty = self.intern(TypeKind::Function(params, result));
        let callee = self.add(ExprKind::Function(id, Vec::new()), ty);
        self.add(ExprKind::Call(callee, arguments), result)
    }

    pub fn variant(&mut self, name: &str, fields: Vec<ExprId>) -> ExprId {
        self.add(ExprKind::Variant(self.runtime.variant(name), fields), self.value)
    }

    pub fn intern(&mut self, kind: TypeKind) -> Type {
        self.runtime.program.types.intern(kind)
    }

    pub fn add(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        self.runtime.program.exprs.push(typed::Expr { kind, ty, span: self.span })
    }

    pub fn add_local(&mut self, name: &str, ty: Type) -> typed::LocalId {
        self.runtime.program.locals.push(typed::Local {
            name: name.into(),
            span: self.span,
            ty,
            mutable: true,
        })
    }

    pub fn add_global(&mut self, name: &str) -> typed::GlobalId {
        self.runtime.program.globals.push(typed::Global {
            name: name.into(),
            span: self.span,
            ty: self.value,
        })
    }

    pub fn add_function(&mut self, name: &str, lambda: typed::Lambda) -> typed::FunctionId {
        let function = typed::Function {
            name: name.into(),
            span: self.span,
            type_params: Vec::new(),
            lambda,
            inlining: typed::Inlining::Auto,
        };
        self.runtime.program.functions.push(function)
    }
}
