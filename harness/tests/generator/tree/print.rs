//! Writes a tree as source, with no more brackets than precedence needs.

use super::{Kind, Node, PRECEDENCE, Signature};

/// What separates statements.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Punctuation {
    Semicolons,
    LineBreaks,
}

const COMPARISON: usize = 3;
const PREFIX: usize = PRECEDENCE.len() + 1;
const ATOM: usize = PREFIX + 1;

impl Node {
    pub fn source(&self, punctuation: Punctuation) -> String {
        let separator = if punctuation == Punctuation::Semicolons { ";\n" } else { "\n" };
        Printer { separator }.node(self)
    }

    /// How tightly the node's text holds together.
    fn tightness(&self) -> usize {
        match &self.kind {
            Kind::Binary(operator) => {
                1 + PRECEDENCE.iter().take_while(|level| !level.contains(operator)).count()
            }
            Kind::Unary("-" | "!") | Kind::Int(..0) => PREFIX,
            Kind::Block
            | Kind::If
            | Kind::Match
            | Kind::While
            | Kind::Return
            | Kind::Assign
            | Kind::Struct(_) => 0,
            _ => ATOM,
        }
    }
}

struct Printer {
    separator: &'static str,
}

impl Printer {
    fn node(&self, node: &Node) -> String {
        let children = &node.children[..];
        let child = |at: usize| self.node(&children[at]);
        let operand = |at: usize, tightness: usize| self.operand(&children[at], tightness);
        match &node.kind {
            Kind::Program => children.iter().map(|item| self.item(item)).collect(),
            Kind::Declaration(text) | Kind::Name(text) => text.clone(),
            Kind::Function(signature) => format!("{} {}", heading(signature), child(0)),
            Kind::Let { mutable, annotation } => {
                let keyword = if *mutable { "let mut" } else { "let" };
                format!("{keyword} {}{} = {}", child(0), prefixed(": ", annotation), child(1))
            }
            Kind::Block => self.braces(children),
            Kind::If => format!("if {} {}{}", operand(0, 1), child(1), self.otherwise(children.get(2))),
            Kind::While => format!("while {} {}", operand(0, 1), child(1)),
            Kind::Match => format!("match {} {}", operand(0, 1), self.braces(&children[1..])),
            Kind::Arm => format!("{} => {}", child(0), child(1)),
            Kind::Return if children.is_empty() => "return".to_owned(),
            Kind::Return => format!("return {}", operand(0, 1)),
            Kind::Assign => format!("{} = {}", child(0), child(1)),
            Kind::Int(value) => value.to_string(),
            Kind::Double(value) if value.fract() != 0.0 => value.to_string(),
            Kind::Double(value) => format!("{value}{}", if value % 2.0 == 1.0 { "." } else { ".0" }),
            Kind::Bool(value) => value.to_string(),
            Kind::Variant(path) if children.is_empty() => path.clone(),
            Kind::Variant(path) => format!("{path}({})", self.commas(children)),
            Kind::Tuple => format!("({})", self.commas(children)),
            Kind::Array => format!("[{}]", self.commas(children)),
            Kind::Struct(name) => format!("{name}::{{ {} }}", self.commas(children)),
            Kind::Initialiser(field) => format!("{field}: {}", child(0)),
            Kind::Field(field) => format!("{}.{field}", operand(0, ATOM)),
            Kind::Index => format!("{}[{}]", operand(0, ATOM), child(1)),
            // MoonBit would take `s.f(x)` for a method call.
            Kind::Call if matches!(children[0].kind, Kind::Field(_)) => {
                format!("({})({})", child(0), self.commas(&children[1..]))
            }
            Kind::Call => format!("{}({})", operand(0, ATOM), self.commas(&children[1..])),
            Kind::Unary("not") => format!("not({})", child(0)),
            Kind::Unary(operator) => format!("{operator}{}", operand(0, ATOM)),
            Kind::Binary(operator) => {
                let own = node.tightness();
                let left = operand(0, own + usize::from(own == COMPARISON));
                format!("{left} {operator} {}", operand(1, own + 1))
            }
        }
    }

    fn item(&self, item: &Node) -> String {
        self.node(item) + if matches!(item.kind, Kind::Declaration(_)) { "\n" } else { self.separator }
    }

    fn operand(&self, node: &Node, tightness: usize) -> String {
        if node.tightness() < tightness { format!("({})", self.node(node)) } else { self.node(node) }
    }

    fn otherwise(&self, block: Option<&Node>) -> String {
        let Some(block) = block else { return String::new() };
        match &block.children[..] {
            [chained @ Node { kind: Kind::If, .. }] => format!(" else {}", self.node(chained)),
            _ => format!(" else {}", self.node(block)),
        }
    }

    fn commas(&self, nodes: &[Node]) -> String {
        nodes.iter().map(|node| self.node(node)).collect::<Vec<_>>().join(", ")
    }

    fn braces(&self, nodes: &[Node]) -> String {
        let lines = nodes.iter().map(|node| self.node(node)).collect::<Vec<_>>().join(self.separator);
        match lines.as_str() {
            "" => "{ () }".to_owned(),
            short if short.len() < 60 && !short.contains('\n') => format!("{{ {short} }}"),
            _ => format!("{{\n  {}\n}}", lines.replace('\n', "\n  ")),
        }
    }
}

fn heading(signature: &Signature) -> String {
    let Signature { name, generics, parameters, result } = signature;
    if signature.is_entry() {
        return format!("fn {name}");
    }
    let parameters: Vec<_> =
        parameters.iter().map(|(name, ty)| format!("{name}{}", prefixed(": ", ty))).collect();
    format!("fn{generics} {name}({}){}", parameters.join(", "), prefixed(" -> ", result))
}

fn prefixed(prefix: &str, ty: &Option<String>) -> String {
    ty.as_ref().map_or(String::new(), |ty| format!("{prefix}{ty}"))
}
