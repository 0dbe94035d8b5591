// A tree-walking interpreter for a small functional language, running Fibonacci, Collatz and Church numerals.

enum Operator { Plus; Minus; Times; Divide; Less; Equal }

enum Term {
  Number(Int);
  // A de Bruijn index. Inside a Function, 0 is the argument and 1 is the function itself.
  Variable(Int);
  Binary(Operator, Term, Term);
  If(Term, Term, Term);
  Let(Term, Term);
  Function(Term);
  Apply(Term, Term);
}

enum Value {
  Integer(Int);
  Closure(Term, Scope);
}

enum Scope {
  Empty;
  Bind(Value, Scope);
}

fn lookup(scope: Scope, index: Int) -> Value {
  match scope {
    Bind(value, outer) => if index == 0 { value } else { lookup(outer, index - 1) };
    Empty => Integer(0);
  }
}

fn integer(value: Value) -> Int {
  match value {
    Integer(n) => n;
    Closure(_, _) => 0;
  }
}

fn operate(operator: Operator, a: Int, b: Int) -> Int {
  match operator {
    Plus => a + b;
    Minus => a - b;
    Times => a * b;
    Divide => a / b;
    Less => if a < b { 1 } else { 0 };
    Equal => if a == b { 1 } else { 0 };
  }
}

fn eval(term: Term, scope: Scope) -> Value {
  match term {
    Number(n) => Integer(n);
    Variable(index) => lookup(scope, index);
    Binary(operator, left, right) => Integer(operate(operator, integer(eval(left, scope)), integer(eval(right, scope))));
    If(condition, yes, no) => if integer(eval(condition, scope)) != 0 { eval(yes, scope) } else { eval(no, scope) };
    Let(value, body) => eval(body, Bind(eval(value, scope), scope));
    Function(body) => Closure(body, scope);
    Apply(function, argument) => {
      let callee = eval(function, scope);
      match callee {
        Closure(body, captured) => eval(body, Bind(eval(argument, scope), Bind(callee, captured)));
        Integer(_) => callee;
      }
    };
  }
}

fn fibonacci() -> Term {
  fn back(k: Int) -> Term { Apply(Variable(1), Binary(Minus, Variable(0), Number(k))) }
  Function(If(Binary(Less, Variable(0), Number(2)), Variable(0), Binary(Plus, back(1), back(2))))
}

fn collatz_length() -> Term {
  let even = Binary(Equal, Binary(Times, Variable(0), Number(2)), Variable(1));
  let next = If(even, Variable(0), Binary(Plus, Binary(Times, Variable(1), Number(3)), Number(1)));
  let step = Let(Binary(Divide, Variable(0), Number(2)), Binary(Plus, Number(1), Apply(Variable(2), next)));
  Function(If(Binary(Equal, Variable(0), Number(1)), Number(0), step))
}

// Adds one 65,536 times, as twice(twice)(twice)(twice)(increment).
fn church_tower() -> Term {
  let twice = Function(Function(Apply(Variable(2), Apply(Variable(2), Variable(0)))));
  let increment = Function(Binary(Plus, Variable(0), Number(1)));
  Apply(Apply(Apply(Apply(twice, twice), twice), twice), increment)
}

fn run(function: Term, argument: Int) -> Int {
  integer(eval(Apply(function, Number(argument)), Empty))
}

fn main {
  println(run(fibonacci(), read_int()));
  let limit = read_int();
  let collatz = collatz_length();
  let mut total = 0;
  let mut n = 1;
  while n <= limit {
    total = total + run(collatz, n);
    if n % 1000 == 0 { total = run(church_tower(), total); }
    n = n + 1;
  }
  println(total);
}
