//! Reads a program by recursive descent, so that the generator's rules can be templates in the language itself.
//!
//! It reads only tidy programs: a name that starts with a capital is a type or a variant, and line breaks mean nothing.

use anyhow::{Result, bail, ensure};

use super::{Kind, Node, PRECEDENCE, Signature};

pub fn parse(text: &str) -> Result<Node> {
    let mut parser = Parser { rest: text, token: "" };
    parser.advance();
    Ok(Kind::Program.of(parser.list("", Parser::statement)?))
}

struct Parser<'a> {
    /// The next token, which is empty at the end.
    token: &'a str,
    rest: &'a str,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) -> &'a str {
        let mut rest = self.rest.trim_start();
        while rest.starts_with("//") {
            rest = rest.split_once('\n').map_or("", |(_, after)| after.trim_start());
        }
        let span = |inside: fn(char) -> bool| rest.find(|c| !inside(c)).unwrap_or(rest.len());
        let pairs = ["==", "!=", "<=", ">=", "&&", "||", "->", "=>", "::"];
        let length = match rest.chars().next() {
            None => 0,
            Some('0'..='9') => span(|c| c.is_ascii_digit() || c == '.'),
            Some('a'..='z' | 'A'..='Z' | '_') => span(|c| c.is_ascii_alphanumeric() || c == '_'),
            Some(_) if pairs.iter().any(|pair| rest.starts_with(pair)) => 2,
            Some(other) => other.len_utf8(),
        };
        self.rest = &rest[length..];
        std::mem::replace(&mut self.token, &rest[..length])
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        ensure!(self.eat(token), "expected `{token}` at `{}{:.60}`", self.token, self.rest);
        Ok(())
    }

    /// Elements up to `end`, with any commas and semicolons between them.
    fn list<T>(&mut self, end: &str, element: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut elements = Vec::new();
        loop {
            while self.eat(",") || self.eat(";") {}
            if self.eat(end) {
                return Ok(elements);
            }
            ensure!(!self.token.is_empty(), "expected `{end}` before the end");
            elements.push(element(self)?);
        }
    }

    fn type_text(&mut self) -> Result<String> {
        if !self.eat("(") {
            return Ok(self.advance().to_owned() + &self.type_arguments()?);
        }
        let elements = self.list(")", Self::type_text)?.join(", ");
        Ok(if self.eat("->") {
            format!("({elements}) -> {}", self.type_text()?)
        } else {
            format!("({elements})")
        })
    }

    fn type_arguments(&mut self) -> Result<String> {
        Ok(if self.eat("[") {
            format!("[{}]", self.list("]", Self::type_text)?.join(", "))
        } else {
            String::new()
        })
    }

    fn type_after(&mut self, token: &str) -> Result<Option<String>> {
        self.eat(token).then(|| self.type_text()).transpose()
    }

    fn statement(&mut self) -> Result<Node> {
        if self.token == "struct" || self.token == "enum" {
            let Some((body, rest)) = self.rest.split_once('}') else { bail!("a declaration has no end") };
            let declaration = Kind::Declaration(format!("{}{body}}}", self.token));
            self.rest = rest;
            self.advance();
            Ok(declaration.of([]))
        } else if self.eat("fn") {
            self.function()
        } else if self.eat("let") {
            let (mutable, pattern, annotation) = (self.eat("mut"), self.primary()?, self.type_after(":")?);
            self.expect("=")?;
            Ok(Kind::Let { mutable, annotation }.of([pattern, self.expression()?]))
        } else {
            self.expression()
        }
    }

    fn function(&mut self) -> Result<Node> {
        let (generics, name) = (self.type_arguments()?, self.advance().to_owned());
        let parameter = |this: &mut Self| Ok((this.advance().to_owned(), this.type_after(":")?));
        let parameters = if self.eat("(") { self.list(")", parameter)? } else { Vec::new() };
        let result = self.type_after("->")?;
        Ok(Kind::Function(Signature { name, generics, parameters, result }).of([self.block()?]))
    }

    fn block(&mut self) -> Result<Node> {
        self.expect("{")?;
        Ok(Kind::Block.of(self.list("}", Self::statement)?))
    }

    fn expression(&mut self) -> Result<Node> {
        if self.eat("while") {
            return Ok(Kind::While.of([self.expression()?, self.block()?]));
        }
        if self.eat("return") {
            let bare = self.token == ";" || self.token == "}";
            return Ok(Kind::Return.of(if bare { vec![] } else { vec![self.expression()?] }));
        }
        let left = self.binary(0)?;
        Ok(if self.eat("=") { Kind::Assign.of([left, self.expression()?]) } else { left })
    }

    fn binary(&mut self, level: usize) -> Result<Node> {
        let Some(operators) = PRECEDENCE.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.eat(operator)) {
            left = Kind::Binary(operator).of([left, self.binary(level + 1)?]);
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Node> {
        if let Some(operator) = ["-", "!", "not"].into_iter().find(|operator| self.eat(operator)) {
            if let ("-", Ok(negative)) = (operator, format!("-{}", self.token).parse()) {
                self.advance();
                return Ok(Kind::Int(negative).of([]));
            }
            return Ok(Kind::Unary(operator).of([self.unary()?]));
        }
        let takes_suffix = !["if", "match", "{"].contains(&self.token);
        let mut node = self.primary()?;
        loop {
            node = if takes_suffix && self.eat("(") {
                Kind::Call.of([vec![node], self.list(")", Self::expression)?].concat())
            } else if takes_suffix && self.eat("[") {
                Kind::Index.of([vec![node], self.list("]", Self::expression)?].concat())
            } else if self.eat(".") {
                Kind::Field(self.advance().to_owned()).of([node])
            } else {
                return Ok(node);
            };
        }
    }

    fn primary(&mut self) -> Result<Node> {
        if self.token == "{" {
            let mut block = self.block()?;
            // MoonBit would take `{ name }` for a struct.
            let is_name = matches!(block.children[..], [Node { kind: Kind::Name(_), .. }]);
            return Ok(if is_name { block.children.remove(0) } else { block });
        }
        let token = self.advance();
        Ok(match token {
            "(" => match self.list(")", Self::expression)? {
                mut one if one.len() == 1 => one.remove(0),
                elements => Kind::Tuple.of(elements),
            },
            "[" => Kind::Array.of(self.list("]", Self::expression)?),
            "true" | "false" => Kind::Bool(token == "true").of([]),
            "if" => self.conditional()?,
            "match" => {
                let scrutinee = self.expression()?;
                self.expect("{")?;
                Kind::Match.of([vec![scrutinee], self.list("}", Self::arm)?].concat())
            }
            _ => match token.chars().next() {
                Some('0'..='9') if token.contains('.') => Kind::Double(token.parse()?).of([]),
                Some('0'..='9') => Kind::Int(token.parse()?).of([]),
                Some('A'..='Z') => self.constructor(token)?,
                Some('a'..='z' | '_') => Kind::Name(token.to_owned()).of([]),
                _ => bail!("expected an expression at `{token} {}{:.60}`", self.token, self.rest),
            },
        })
    }

    fn conditional(&mut self) -> Result<Node> {
        let mut children = vec![self.expression()?, self.block()?];
        if self.eat("else") {
            children.push(if self.eat("if") { Kind::Block.of([self.conditional()?]) } else { self.block()? });
        }
        Ok(Kind::If.of(children))
    }

    fn arm(&mut self) -> Result<Node> {
        let pattern = self.unary()?;
        self.expect("=>")?;
        Ok(Kind::Arm.of([pattern, self.expression()?]))
    }

    fn constructor(&mut self, name: &str) -> Result<Node> {
        let mut path = name.to_owned();
        if self.eat("::") {
            if self.eat("{") {
                return Ok(Kind::Struct(path).of(self.list("}", Self::initialiser)?));
            }
            path = format!("{name}::{}", self.advance());
        }
        if path == "Array::make" {
            return Ok(Kind::Name(path).of([]));
        }
        Ok(Kind::Variant(path).of(if self.eat("(") { self.list(")", Self::expression)? } else { Vec::new() }))
    }

    fn initialiser(&mut self) -> Result<Node> {
        let field = self.advance().to_owned();
        self.expect(":")?;
        Ok(Kind::Initialiser(field).of([self.expression()?]))
    }
}
