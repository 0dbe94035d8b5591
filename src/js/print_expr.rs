//! Writes expressions, with the brackets that JavaScript needs and those that a reader does.

use super::print::Printer;
use super::tree::{Expr, Node};

const ELEMENTS_PER_LINE: usize = 16;

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Conditional,
    Coalesce,
    Or,
    And,
    /// Few remember how these bind, so their operands and they themselves get brackets.
    Bitwise,
    Comparison,
    Sum,
    Product,
    Prefix,
    Primary,
}

fn level(expr: &Expr) -> Level {
    match expr.node {
        Node::Conditional(_) => Level::Conditional,
        Node::Infix(operator, _) | Node::Compare(operator, _) => match operator {
            "??" => Level::Coalesce,
            "||" => Level::Or,
            "&&" => Level::And,
            "|" | "^" | "&" | "<<" | ">>" | ">>>" => Level::Bitwise,
            "+" | "-" => Level::Sum,
            "*" | "/" | "%" => Level::Product,
            _ => Level::Comparison,
        },
        Node::Prefix(..) | Node::Int(..0) => Level::Prefix,
        // An object needs brackets before a `.`, in case it starts a statement.
        Node::Object(_) => Level::Prefix,
        _ => Level::Primary,
    }
}

/// What the left and the right operand must at least be.
fn operand_levels(operator: Level) -> [Level; 2] {
    match operator {
        Level::Or => [Level::Or; 2],
        Level::And => [Level::And; 2],
        Level::Comparison => [Level::Sum; 2],
        Level::Sum => [Level::Sum, Level::Product],
        Level::Product => [Level::Product, Level::Prefix],
        _ => [Level::Prefix; 2],
    }
}

impl Printer {
    pub fn separated<T>(&mut self, items: &[T], mut print: impl FnMut(&mut Printer, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.write(if index == 0 { "" } else { ", " });
            print(self, item);
        }
    }

    fn operand(&mut self, expr: &Expr, at_least: Level) {
        let brackets = level(expr) < at_least;
        self.write(if brackets { "(" } else { "" });
        self.expr(expr);
        self.write(if brackets { ")" } else { "" });
    }

    pub fn expr(&mut self, expr: &Expr) {
        match &expr.node {
            Node::Local(local) => self.local(*local),
            Node::Int(number) => self.write(&number.to_string()),
            Node::Word(text) => self.write(text),
            Node::Prefix(operator, operand) => {
                self.write(operator);
                self.operand(operand, Level::Primary);
            }
            Node::Infix(operator, sides) | Node::Compare(operator, sides) => {
                let [left, right] = operand_levels(level(expr));
                self.operand(&sides[0], left);
                self.write(&format!(" {operator} "));
                self.operand(&sides[1], right);
            }
            Node::Conditional(parts) => {
                self.operand(&parts[0], Level::Or);
                self.write(" ? ");
                self.operand(&parts[1], Level::Or);
                self.write(" : ");
                self.expr(&parts[2]);
            }
            Node::Member(object, name) => {
                self.operand(object, Level::Primary);
                self.write(&format!(".{name}"));
            }
            Node::Index(parts) => {
                self.operand(&parts[0], Level::Primary);
                self.write("[");
                self.expr(&parts[1]);
                self.write("]");
            }
            Node::Call(callee, args) => {
                self.mark(expr.site, !matches!(&callee.node, Node::Word(name) if name.starts_with("Math.")));
                self.operand(callee, Level::Primary);
                self.write("(");
                self.separated(args, Printer::expr);
                self.write(")");
            }
            Node::Array(elements) if elements.len() > ELEMENTS_PER_LINE => {
                self.write("[");
                self.indented(|printer| {
                    for line in elements.chunks(ELEMENTS_PER_LINE) {
                        printer.new_line();
                        printer.separated(line, Printer::expr);
                        printer.write(",");
                    }
                });
                self.write("]");
            }
            Node::Array(elements) => {
                self.write("[");
                self.separated(elements, Printer::expr);
                self.write("]");
            }
            Node::Object(properties) => {
                self.write("{ ");
                self.separated(properties, |printer, (name, value)| {
                    printer.write(&format!("{name}: "));
                    printer.expr(value);
                });
                self.write(" }");
            }
        }
    }
}
