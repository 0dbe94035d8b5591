//! The registers, and what each is for.
//!
//! Our own functions save no register for their callers. A caller instead knows which ones its
//! callee overwrites, as in Chow, "Minimizing Register Usage Penalty at Procedure Calls" (1988).

use std::fmt;

use regalloc2::{MachineEnv, PReg, PRegSet, RegClass, VReg};

/// One of the machine's registers, or a virtual one that awaits allocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reg {
    Real(PReg),
    Virtual(VReg),
}

pub const ZERO: Reg = Reg::Real(x(0));
pub const RETURN_ADDRESS: Reg = Reg::Real(x(1));
pub const STACK: Reg = Reg::Real(x(2));
pub const FIRST_ARGUMENT: Reg = Reg::Real(x(10));
/// Points into the pool of globals and constants.
pub const POOL: Reg = Reg::Real(x(25));
/// The lowest address of the chunk that objects are being cut from.
pub const HEAP_LIMIT: Reg = Reg::Real(x(26));
/// The newest object. The heap grows downward.
pub const HEAP: Reg = Reg::Real(x(27));
/// Holds a long offset or a far address, from one instruction to the next.
pub const SCRATCH: Reg = Reg::Real(x(31));

/// C passes this many arguments of each class in registers.
pub const C_ARGUMENTS: usize = 8;
/// Our own functions take, and return, this many values of each class in registers.
pub const OWN_ARGUMENTS: usize = 12;
const INT_ARGUMENTS: [usize; OWN_ARGUMENTS] = [10, 11, 12, 13, 14, 15, 16, 17, 6, 7, 28, 29];
const FLOAT_ARGUMENTS: [usize; OWN_ARGUMENTS] = [10, 11, 12, 13, 14, 15, 16, 17, 0, 1, 2, 3];

const INT_NAMES: [&str; 32] = [
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4", "a5", "a6",
    "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
];
const FLOAT_NAMES: [&str; 32] = [
    "ft0", "ft1", "ft2", "ft3", "ft4", "ft5", "ft6", "ft7", "fs0", "fs1", "fa0", "fa1", "fa2", "fa3", "fa4",
    "fa5", "fa6", "fa7", "fs2", "fs3", "fs4", "fs5", "fs6", "fs7", "fs8", "fs9", "fs10", "fs11", "ft8",
    "ft9", "ft10", "ft11",
];

const fn x(number: usize) -> PReg {
    PReg::new(number, RegClass::Int)
}

/// The registers of a class whose numbers are the bits of a mask.
const fn set(class: RegClass, mask: u32, mut others: PRegSet) -> PRegSet {
    let mut number = 0;
    while number < 32 {
        if mask >> number & 1 == 1 {
            others.add(PReg::new(number, class));
        }
        number += 1;
    }
    others
}

const fn both(ints: u32, floats: u32) -> PRegSet {
    set(RegClass::Int, ints, set(RegClass::Float, floats, PRegSet::empty()))
}

/// `s0` to `s11`, and `fs0` to `fs11`.
const SAVED: u32 = 0b11 << 8 | 0x3ff << 18;
/// `s0`, `s1` and `a0` to `a5`, which two-byte instructions can name.
const COMPRESSIBLE: u32 = 0xff << 8;
/// `zero`, `ra`, `sp`, `gp`, `tp`, `s9` to `s11`, and `t6`.
const RESERVED: u32 = 0b11111 | 0b111 << 25 | 1 << 31;

pub const ALLOCATABLE: PRegSet = both(!RESERVED, !0);
pub const C_PRESERVES: PRegSet = both(SAVED, SAVED);
pub const C_CLOBBERS: PRegSet = both(!RESERVED & !SAVED, !SAVED);
/// `a0` to `a4`, in which the support routines work.
pub const SUPPORT_CLOBBERS: PRegSet = both(0b11111 << 10, 0);

pub fn environment() -> MachineEnv {
    let classes = |ints, floats| [both(ints, 0), both(0, floats), PRegSet::empty()];
    MachineEnv {
        preferred_regs_by_class: classes(COMPRESSIBLE, COMPRESSIBLE),
        non_preferred_regs_by_class: classes(!COMPRESSIBLE & !RESERVED, !COMPRESSIBLE),
        scratch_by_class: [None; 3],
        fixed_stack_slots: Vec::new(),
    }
}

/// Hands out the argument registers of each class in order.
#[derive(Default)]
pub struct Arguments {
    ints: usize,
    floats: usize,
}

impl Arguments {
    /// The next register of the class, unless `limit` of them are taken.
    pub fn next(&mut self, class: RegClass, limit: usize) -> Option<PReg> {
        let (taken, numbers) = match class {
            RegClass::Int => (&mut self.ints, &INT_ARGUMENTS),
            _ => (&mut self.floats, &FLOAT_ARGUMENTS),
        };
        let number = *numbers[..limit].get(*taken)?;
        *taken += 1;
        Some(PReg::new(number, class))
    }
}

/// The argument register of each of these values, which are few enough to have one.
pub fn in_argument_order(regs: &[Reg]) -> impl Iterator<Item = (VReg, PReg)> {
    let mut registers = Arguments::default();
    virtuals(regs)
        .map(move |reg| (reg, registers.next(reg.class(), OWN_ARGUMENTS).expect("the rest go by memory")))
}

impl Reg {
    pub fn class(self) -> RegClass {
        match self {
            Reg::Real(reg) => reg.class(),
            Reg::Virtual(reg) => reg.class(),
        }
    }

    pub fn is_float(self) -> bool {
        self.class() == RegClass::Float
    }

    pub fn as_real(self) -> Option<PReg> {
        match self {
            Reg::Real(reg) => Some(reg),
            Reg::Virtual(_) => None,
        }
    }

    pub fn as_virtual(self) -> Option<VReg> {
        match self {
            Reg::Virtual(reg) => Some(reg),
            Reg::Real(_) => None,
        }
    }
}

pub fn virtuals(regs: &[Reg]) -> impl Iterator<Item = VReg> {
    regs.iter().filter_map(|reg| reg.as_virtual())
}

impl fmt::Display for Reg {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Reg::Real(reg) if self.is_float() => f.write_str(FLOAT_NAMES[reg.hw_enc()]),
            Reg::Real(reg) => f.write_str(INT_NAMES[reg.hw_enc()]),
            Reg::Virtual(reg) => reg.fmt(f),
        }
    }
}
