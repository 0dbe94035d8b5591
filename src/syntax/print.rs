//! The syntax tree as an outline, for `--emit ast`: a node a line, with the place where it starts.

use std::fmt::Write;

use super::ast::*;
use crate::source::{Source, Span};

/// Deeper nodes are not indented further, so that the outline stays in proportion to the program.
const MOST_INDENTED: usize = 100;

pub fn print(file: &File, source: &Source) -> String {
    let mut printer = Printer { source, text: String::new(), depth: 0 };
    for item in &file.items {
        printer.item(item);
    }
    printer.text
}

struct Printer<'a> {
    source: &'a Source,
    text: String,
    depth: usize,
}

impl Printer<'_> {
    fn node(&mut self, span: Span, label: &str, children: impl FnOnce(&mut Self)) {
        let start = self.source.position(span.start);
        let place = format!("{}:{}", start.line, start.column);
        let indent = 2 * self.depth.min(MOST_INDENTED);
        writeln!(self.text, "{place:<7} {:indent$}{label}", "").expect("a String takes any text");
        self.depth += 1;
        children(self);
        self.depth -= 1;
    }

    fn leaf(&mut self, span: Span, label: &str) {
        self.node(span, label, |_| {});
    }

    fn parent<'e>(&mut self, span: Span, label: &str, children: impl IntoIterator<Item = &'e Expr>) {
        self.node(span, label, |printer| children.into_iter().for_each(|child| printer.expr(child)));
    }

    fn item(&mut self, item: &Item) {
        match item {
            Item::Broken(_) => {}
            Item::Let(binding) => self.binding(binding),
            Item::Function(function) | Item::Main(function) | Item::Init(function) => self.function(function),
            Item::Struct(Struct { name, type_parameters, fields, span }) => {
                self.node(*span, &format!("struct {}", generic(name, type_parameters)), |printer| {
                    for Field { name, ty } in fields {
                        printer.leaf(name.span, &format!("field {}: {}", name.text, type_text(ty)));
                    }
                });
            }
            Item::Enum(Enum { name, type_parameters, variants, span }) => {
                self.node(*span, &format!("enum {}", generic(name, type_parameters)), |printer| {
                    for Variant { name, fields } in variants {
                        let fields = optional_list("(", fields, type_text, ")");
                        printer.leaf(name.span, &format!("variant {}{fields}", name.text));
                    }
                });
            }
        }
    }

    fn function(&mut self, function: &Function) {
        let name = generic(&function.name, &function.type_parameters);
        self.node(
            function.span,
            &format!("function {name}{}", suffix(" -> ", &function.result)),
            |printer| {
                for Attribute { name, .. } in &function.attributes {
                    printer.leaf(name.span, &format!("attribute {}", name.text));
                }
                for Parameter { name, annotation } in &function.parameters {
                    printer.leaf(name.span, &format!("parameter {}{}", name.text, suffix(": ", annotation)));
                }
                match &function.body {
                    Body::Block(block) => printer.block("body", block),
                    Body::Intrinsic(name) => printer.leaf(name.span, &format!("intrinsic {}", name.text)),
                    Body::Error => printer.leaf(function.span, "error"),
                }
            },
        );
    }

    fn binding(&mut self, Let { mutable, pattern, annotation, value, span }: &Let) {
        let keyword = if *mutable { "let mut" } else { "let" };
        self.parent(
            *span,
            &format!("{keyword} {}{}", pattern_text(pattern), suffix(": ", annotation)),
            [value],
        );
    }

    fn block(&mut self, label: &str, block: &Block) {
        self.node(block.span, label, |printer| {
            for statement in &block.statements {
                match statement {
                    Statement::Let(binding) => printer.binding(binding),
                    Statement::Function(function) => printer.function(function),
                    Statement::Broken(_, span) => printer.leaf(*span, "error"),
                    Statement::Expr { expr, .. } => printer.expr(expr),
                }
            }
        });
    }

    fn expr(&mut self, expr: &Expr) {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Unit => self.leaf(span, "unit"),
            ExprKind::Bool(value) => self.leaf(span, &format!("bool {value}")),
            ExprKind::Int(value) => self.leaf(span, &format!("int {value}")),
            ExprKind::Double(value) => self.leaf(span, &format!("double {value:?}")),
            ExprKind::String(text) => self.leaf(span, &format!("string {text:?}")),
            ExprKind::Error => self.leaf(span, "error"),
            ExprKind::Path(path) => self.leaf(span, &format!("name {}", path_text(path))),
            ExprKind::Tuple(elements) => self.parent(span, "tuple", elements),
            ExprKind::Array(elements) => self.parent(span, "array", elements),
            ExprKind::Struct { name, fields } => self.node(span, &format!("new {}", name.text), |printer| {
                for FieldValue { name, value } in fields {
                    printer.parent(name.span, &format!("field {}", name.text), [value]);
                }
            }),
            ExprKind::Unary { operator, operand } => {
                self.parent(span, &format!("unary {}", operator.symbol()), [&**operand]);
            }
            ExprKind::Binary { first, rest } => {
                let operators: Vec<_> = rest.iter().map(|operation| operation.operator.symbol()).collect();
                let operands =
                    std::iter::once(&**first).chain(rest.iter().map(|operation| &operation.operand));
                self.parent(span, &format!("binary {}", operators.join(" ")), operands);
            }
            ExprKind::Call { callee, arguments } => {
                self.parent(span, "call", std::iter::once(&**callee).chain(arguments))
            }
            ExprKind::Index { array, index } => self.parent(span, "index", [&**array, index]),
            ExprKind::Field { record, field } => {
                self.parent(span, &format!("get .{}", field.text), [&**record])
            }
            ExprKind::Assign { target, value } => self.parent(span, "assign", [&**target, value]),
            ExprKind::Block(block) => self.block("block", block),
            ExprKind::If { branches, otherwise } => self.node(span, "if", |printer| {
                for Branch { condition, body } in branches {
                    printer.parent(condition.span, "condition", [condition]);
                    printer.block("then", body);
                }
                otherwise.iter().for_each(|block| printer.block("else", block));
            }),
            ExprKind::While { condition, body } => self.node(span, "while", |printer| {
                printer.parent(condition.span, "condition", [&**condition]);
                printer.block("body", body);
            }),
            ExprKind::Match { scrutinee, arms } => self.node(span, "match", |printer| {
                printer.expr(scrutinee);
                for Arm { pattern, body } in arms {
                    printer.parent(pattern.span, &format!("arm {}", pattern_text(pattern)), [body]);
                }
            }),
            ExprKind::Return(value) => self.parent(span, "return", value.as_deref()),
        }
    }
}

fn list<T>(elements: &[T], text: impl Fn(&T) -> String) -> String {
    elements.iter().map(text).collect::<Vec<_>>().join(", ")
}

/// A bracketed list, or nothing if it is empty.
fn optional_list<T>(open: &str, elements: &[T], text: impl Fn(&T) -> String, close: &str) -> String {
    if elements.is_empty() { String::new() } else { format!("{open}{}{close}", list(elements, text)) }
}

fn generic(name: &Name, parameters: &[Name]) -> String {
    name.text.clone() + &optional_list("[", parameters, |parameter| parameter.text.clone(), "]")
}

fn suffix(separator: &str, ty: &Option<Type>) -> String {
    ty.as_ref().map_or_else(String::new, |ty| format!("{separator}{}", type_text(ty)))
}

fn path_text(Path { owner, name }: &Path) -> String {
    owner.as_ref().map_or_else(|| name.text.clone(), |owner| format!("{}::{}", owner.text, name.text))
}

fn type_text(ty: &Type) -> String {
    match &ty.kind {
        TypeKind::Named { name, arguments } => {
            name.text.clone() + &optional_list("[", arguments, type_text, "]")
        }
        TypeKind::Error => "_".into(),
        TypeKind::Tuple(elements) => format!("({})", list(elements, type_text)),
        TypeKind::Function { parameters, result } => {
            format!("({}) -> {}", list(parameters, type_text), type_text(result))
        }
    }
}

fn pattern_text(pattern: &Pattern) -> String {
    match &pattern.kind {
        PatternKind::Wildcard | PatternKind::Error(_) => "_".into(),
        PatternKind::Unit => "()".into(),
        PatternKind::Bool(value) => value.to_string(),
        PatternKind::Int(value) => value.to_string(),
        PatternKind::Name(name) => name.text.clone(),
        PatternKind::Tuple(elements) => format!("({})", list(elements, pattern_text)),
        PatternKind::Variant { path, fields } => {
            path_text(path) + &optional_list("(", fields, pattern_text, ")")
        }
    }
}
