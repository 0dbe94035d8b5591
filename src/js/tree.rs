//! The part of JavaScript that we write, as a tree.

use crate::ir::{Label, Site};

/// A local variable. The printer names it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Local(pub u32);

#[derive(Clone, PartialEq)]
pub struct Expr {
    pub node: Node,
    pub site: Option<Site>,
}

#[derive(Clone, PartialEq)]
pub enum Node {
    Local(Local),
    Int(i32),
    /// A name or a literal.
    Word(String),
    Prefix(&'static str, Box<Expr>),
    Infix(&'static str, Box<[Expr; 2]>),
    /// A comparison that has an opposite, which an ordering of doubles does not.
    Compare(&'static str, Box<[Expr; 2]>),
    Conditional(Box<[Expr; 3]>),
    Member(Box<Expr>, String),
    Index(Box<[Expr; 2]>),
    Call(Box<Expr>, Vec<Expr>),
    Array(Vec<Expr>),
    Object(Vec<(String, Expr)>),
}

pub enum Stmt {
    /// With `const`, `let` or `var`.
    Declare(&'static str, Local, Option<Expr>),
    Assign(Expr, Expr),
    Do(Expr),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    /// A case never runs into the next. One with no keys is the default.
    Switch(Expr, Vec<(Vec<i32>, Vec<Stmt>)>),
    Block(Label, Vec<Stmt>),
    While(Label, Option<Expr>, Vec<Stmt>),
    Jump(Jump),
    Return(Expr),
    Throw(Expr),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Jump {
    Break(Label),
    Continue(Label),
    /// A `return` with no value.
    Leave,
}

impl From<Node> for Expr {
    fn from(node: Node) -> Expr {
        Expr { node, site: None }
    }
}

impl From<Local> for Expr {
    fn from(local: Local) -> Expr {
        Node::Local(local).into()
    }
}

pub fn int(number: i32) -> Expr {
    Node::Int(number).into()
}

pub fn word(text: impl Into<String>) -> Expr {
    Node::Word(text.into()).into()
}

pub fn prefix(operator: &'static str, operand: Expr) -> Expr {
    Node::Prefix(operator, Box::new(operand)).into()
}

pub fn infix(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Node::Infix(operator, Box::new([left, right])).into()
}

pub fn compare(left: Expr, operator: &'static str, right: Expr) -> Expr {
    Node::Compare(operator, Box::new([left, right])).into()
}

pub fn conditional(condition: Expr, yes: Expr, no: Expr) -> Expr {
    Node::Conditional(Box::new([condition, yes, no])).into()
}

impl Expr {
    pub fn at(self, site: Option<Site>) -> Expr {
        Expr { site: site.or(self.site), ..self }
    }

    pub fn member(self, name: impl Into<String>) -> Expr {
        Node::Member(Box::new(self), name.into()).into()
    }

    pub fn index(self, index: Expr) -> Expr {
        Node::Index(Box::new([self, index])).into()
    }

    pub fn call(self, args: impl IntoIterator<Item = Expr>) -> Expr {
        Node::Call(Box::new(self), args.into_iter().collect()).into()
    }

    /// A boolean as the integer 0 or 1.
    pub fn flag(self) -> Expr {
        conditional(self, int(1), int(0))
    }

    /// The boolean that says whether this integer is not 0.
    pub fn truth(self) -> Expr {
        let is_logic = |arms: &[Expr]| arms.iter().any(|arm| matches!(arm.node, Node::Int(0 | 1)));
        let truth = match self.node {
            Node::Conditional(parts) if is_logic(&parts[1..]) => {
                let [condition, yes, no] = *parts;
                match (&yes.node, &no.node) {
                    (Node::Int(1), Node::Int(0)) => condition,
                    (Node::Int(0), Node::Int(1)) => condition.negated(),
                    (_, Node::Int(0)) => infix(condition, "&&", yes.truth()),
                    (Node::Int(0), _) => infix(condition.negated(), "&&", no.truth()),
                    (Node::Int(1), _) => infix(condition, "||", no.truth()),
                    _ => infix(condition.negated(), "||", yes.truth()),
                }
            }
            node => compare(node.into(), "!==", int(0)),
        };
        truth.at(self.site)
    }

    /// The opposite of a boolean.
    pub fn negated(self) -> Expr {
        let opposite = |operator| match operator {
            "===" => "!==",
            "!==" => "===",
            "<" => ">=",
            ">=" => "<",
            "<=" => ">",
            ">" => "<=",
            "&&" => "||",
            _ => "&&",
        };
        let negated = match self.node {
            Node::Compare(operator, sides) => Node::Compare(opposite(operator), sides).into(),
            Node::Infix(operator @ ("&&" | "||"), sides) => {
                Node::Infix(opposite(operator), Box::new(sides.map(Expr::negated))).into()
            }
            Node::Prefix("!", operand) => *operand,
            node => prefix("!", node.into()),
        };
        negated.at(self.site)
    }

    /// Visits this expression and those inside it.
    pub fn each(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        let parts: &[Expr] = match &self.node {
            Node::Local(_) | Node::Int(_) | Node::Word(_) => &[],
            Node::Prefix(_, part) | Node::Member(part, _) => std::slice::from_ref(part),
            Node::Infix(_, parts) | Node::Compare(_, parts) | Node::Index(parts) => &parts[..],
            Node::Conditional(parts) => &parts[..],
            Node::Array(parts) => parts,
            Node::Call(callee, args) => {
                callee.each(visit);
                args
            }
            Node::Object(fields) => return fields.iter().for_each(|(_, part)| part.each(visit)),
        };
        parts.iter().for_each(|part| part.each(visit));
    }

    /// The expression's own site, or else the first one inside it.
    pub fn first_site(&self) -> Option<Site> {
        let mut first = None;
        self.each(&mut |part| first = first.or(part.site));
        first
    }

    /// Whether this integer is plainly 0 or 1.
    pub fn is_flag(&self) -> bool {
        match &self.node {
            Node::Conditional(parts) => parts[1..].iter().all(Expr::is_flag),
            node => matches!(node, Node::Int(0 | 1)),
        }
    }

    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each(&mut |_| size += 1);
        size
    }
}

impl Stmt {
    /// The lists of statements directly inside this one.
    pub fn lists(&self) -> impl Iterator<Item = &Vec<Stmt>> {
        let (lists, cases) = match self {
            Stmt::If(_, yes, no) => ([Some(yes), Some(no)], &[][..]),
            Stmt::Block(_, body) | Stmt::While(_, _, body) => ([Some(body), None], &[][..]),
            Stmt::Switch(_, cases) => ([None, None], &cases[..]),
            _ => ([None, None], &[][..]),
        };
        lists.into_iter().flatten().chain(cases.iter().map(|(_, body)| body))
    }

    /// How many levels of statements are inside this one.
    pub fn height(&self) -> usize {
        self.lists().flatten().map(|stmt| stmt.height() + 1).max().unwrap_or(0)
    }

    /// Whether control plainly never reaches the next statement.
    pub fn ends(&self) -> bool {
        match self {
            Stmt::Jump(_) | Stmt::Return(_) | Stmt::Throw(_) => true,
            Stmt::If(_, yes, no) => ends(yes) && ends(no),
            _ => false,
        }
    }
}

pub fn ends(list: &[Stmt]) -> bool {
    list.last().is_some_and(Stmt::ends)
}

pub fn contains(list: &[Stmt], jump: Jump) -> bool {
    list.iter().any(|stmt| match stmt {
        Stmt::Jump(found) => *found == jump,
        _ => stmt.lists().any(|list| contains(list, jump)),
    })
}
