//! The lines of the text section. A jump takes the shortest form that is sure to reach its target,
//! because not every assembler lengthens one that does not.

use std::fmt::{self, Write};
use std::ops::Range;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::machine::Condition;
use super::registers::{RETURN_ADDRESS, Reg, SCRATCH, ZERO};

const BRANCH_REACH: u64 = 1 << 12;
const JUMP_REACH: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);
entity_impl!(Symbol);

#[derive(Default)]
pub struct Symbols(PrimaryMap<Symbol, Option<String>>);

impl Symbols {
    pub fn local(&mut self) -> Symbol {
        self.0.push(None)
    }

    pub fn named(&mut self, name: impl Into<String>) -> Symbol {
        self.0.push(Some(name.into()))
    }

    pub fn name(&self, symbol: Symbol) -> impl fmt::Display {
        fmt::from_fn(move |f| match &self.0[symbol] {
            Some(name) => f.write_str(name),
            None => write!(f, ".L{}", symbol.0),
        })
    }
}

#[derive(Default)]
pub struct Text {
    lines: Vec<Line>,
    characters: String,
}

enum Line {
    Label(Symbol),
    /// A range of the characters, and the most bytes that it can assemble to.
    Plain(Range<usize>, u64),
    Branch(Condition, [Reg; 2], Symbol),
    /// A jump that leaves its return address in the register, which may be `zero`.
    Jump(Reg, Symbol),
}

/// From the shortest to the longest.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Branch,
    Jump,
    Far,
}

impl Text {
    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    pub fn label(&mut self, symbol: Symbol) {
        self.lines.push(Line::Label(symbol));
    }

    /// Text that assembles to no more than this many machine instructions.
    pub fn plain(&mut self, instructions: u64, text: fmt::Arguments) {
        let start = self.characters.len();
        let _ = self.characters.write_fmt(text);
        self.lines.push(Line::Plain(start..self.characters.len(), 4 * instructions));
    }

    pub fn branch(&mut self, condition: Condition, operands: [Reg; 2], target: Symbol) {
        self.lines.push(Line::Branch(condition, operands, target));
    }

    pub fn jump(&mut self, link: Reg, target: Symbol) {
        self.lines.push(Line::Jump(link, target));
    }

    /// Starts from the longest forms, so every estimate of a distance is safe and each round can only
    /// shorten it.
    fn forms(&self) -> Vec<Form> {
        let mut forms = vec![Form::Far; self.lines.len()];
        let mut places = SecondaryMap::new();
        for _ in 0..3 {
            let (mut offsets, mut offset) = (Vec::with_capacity(forms.len()), 0);
            for (line, &form) in self.lines.iter().zip(&forms) {
                offsets.push(offset);
                if let Line::Label(symbol) = *line {
                    places[symbol] = offset;
                }
                offset += line.size(form);
            }
            for ((line, form), offset) in self.lines.iter().zip(&mut forms).zip(offsets) {
                if let Line::Branch(.., target) | Line::Jump(_, target) = *line {
                    *form = match places[target].abs_diff(offset) + line.size(Form::Far) {
                        ..BRANCH_REACH => Form::Branch,
                        BRANCH_REACH..JUMP_REACH => Form::Jump,
                        _ => Form::Far,
                    };
                }
            }
        }
        forms
    }

    pub fn print(&self, symbols: &Symbols, out: &mut fmt::Formatter) -> fmt::Result {
        for (line, form) in self.lines.iter().zip(self.forms()) {
            match *line {
                Line::Label(symbol) if symbols.0[symbol].is_some() => {
                    writeln!(out, "\n{}:", symbols.name(symbol))?
                }
                Line::Label(symbol) => writeln!(out, "{}:", symbols.name(symbol))?,
                Line::Plain(ref range, _) => writeln!(out, "\t{}", &self.characters[range.clone()])?,
                Line::Branch(condition, operands, target) if form == Form::Branch => {
                    branch(out, condition, operands, symbols.name(target))?;
                }
                Line::Branch(condition, operands, target) => {
                    branch(out, condition.negated(), operands, "1f")?;
                    jump(out, form, ZERO, symbols.name(target))?;
                    writeln!(out, "1:")?;
                }
                Line::Jump(link, target) => jump(out, form, link, symbols.name(target))?,
            }
        }
        Ok(())
    }
}

impl Line {
    fn size(&self, form: Form) -> u64 {
        let jump = if form == Form::Far { 12 } else { 4 };
        match *self {
            Line::Label(_) => 0,
            Line::Plain(_, size) => size,
            Line::Branch(..) if form == Form::Branch => 4,
            Line::Branch(..) => 4 + jump,
            Line::Jump(..) => jump,
        }
    }
}

fn branch(
    out: &mut fmt::Formatter,
    condition: Condition,
    [left, right]: [Reg; 2],
    target: impl fmt::Display,
) -> fmt::Result {
    let mnemonic = condition.mnemonic();
    if right == ZERO && !matches!(condition, Condition::LtU | Condition::GeU) {
        writeln!(out, "\t{mnemonic}z {left}, {target}")
    } else {
        writeln!(out, "\t{mnemonic} {left}, {right}, {target}")
    }
}

fn jump(out: &mut fmt::Formatter, form: Form, link: Reg, target: impl fmt::Display) -> fmt::Result {
    match (form, link) {
        (Form::Far, ZERO) => writeln!(out, "\tjump {target}, {SCRATCH}"),
        (Form::Far, RETURN_ADDRESS) => writeln!(out, "\tcall {target}"),
        (Form::Far, _) => writeln!(out, "\tlla {link}, {target}\n\tjalr {link}, 0({link})"),
        (_, ZERO) => writeln!(out, "\tj {target}"),
        (_, RETURN_ADDRESS) => writeln!(out, "\tjal {target}"),
        _ => writeln!(out, "\tjal {link}, {target}"),
    }
}
