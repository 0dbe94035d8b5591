// Values as Racket prints them.

fn print_result(value : Value) -> Unit {
  match value { Nothing => (); _ => print_line(value) }
}

fn print_line(value : Value) -> Unit {
  print_value(value)
  write_character('\n')
}

fn print_value(value : Value) -> Unit {
  match value {
    Symbol(_) => write_character('\'')
    Empty => write_character('\'')
    Pair(_) => write_character('\'')
    Tuple(_) => write_character('\'')
    Variant(_) => write_character('\'')
    _ => ()
  }
  write_value(value, true)
}

fn display(value : Value) -> Unit {
  write_value(value, false)
}

// `as_source` writes characters and strings as a program does.
#cold
fn write_value(value : Value, as_source : Bool) -> Unit {
  match value {
    Nothing => write_text("#<void>")
    False => write_text("#f")
    True => write_text("#t")
    Integer(x) => print_int(x)
    Wide(x) => write_rational(rational_of_whole(x))
    Large(a) => write_rational(a)
    Float(x) => write_float(x)
    Character(code) => if as_source { write_character_name(code) } else { write_character(code) }
    String(text, _) => if as_source { write_string(text) } else { write_text(text) }
    Symbol(name, _) => write_text(name)
    Empty => write_text("()")
    Pair(Symbol(name, _), Pair(quoted, Empty, _), _) =>
      if as_source && is_same_text(name, "quote") {
        write_character('\'')
        write_value(quoted, true)
      } else {
        write_list(value, '(', as_source)
      }
    Pair(_) => write_list(value, '(', as_source)
    Tuple(parts, _) => write_vector(list(parts), as_source)
    Variant(_, name, fields, _) => write_vector(cons(name, list(fields)), as_source)
    _ => write_text("#<procedure>")
  }
}

fn write_vector(parts : Value, as_source : Bool) -> Unit {
  write_character('#')
  write_value(parts, as_source)
}

fn write_list(rest : Value, separator : Int, as_source : Bool) -> Unit {
  match rest {
    Pair(first, rest, _) => {
      write_character(separator)
      write_value(first, as_source)
      write_list(rest, ' ', as_source)
    }
    Empty => write_character(')')
    _ => write_text(" . #<void>)")
  }
}

#cold
fn write_rational(a : Rational) -> Unit {
  if a.sign < 0 {
    write_character('-')
  }
  write_text(natural_digits(a.above))
  if !is_one(a.below) {
    write_character('/')
    write_text(natural_digits(a.below))
  }
}

#cold
fn write_float(x : Double) -> Unit {
  if !is_finite(x) {
    return write_text(if x > 0.0 { "+inf.0" } else if x < 0.0 { "-inf.0" } else { "+nan.0" })
  }
  if is_negative(x) {
    write_character('-')
  }
  let (digits, point) = if x == 0.0 { ("0", 1) } else { shortest_digits(abs_float(x)) }
  if point > -4 && (point < 15 || point - length(digits) < 4) {
    return write_positional(digits, point)
  }
  if length(digits) == 1 { write_text(digits) } else { write_positional(digits, 1) }
  write_text(if point > 0 { "e+" } else { "e" })
  print_int(point - 1)
}

// Controls, formatting marks and characters for private use.
fn is_invisible(code : Int) -> Bool {
  let edges = [0, 32, 127, 160, 173, 174, 8203, 8208, 8232, 8239, 8288, 8304, 57344, 63744, 65279, 65280, 65520, 65532, 65534, 65536, 917504, 917760, 918000]
  rank(edges, length(edges), code) % 2 == 1
}

fn is_wide_space(code : Int) -> Bool {
  code == 160 || code == 5760 || (code >= 8192 && code <= 8202) || code == 8239 || code == 8287 || code == 12288
}

fn write_code(code : Int) -> Unit {
  fn digits(rest, count) {
    if count > 1 { digits(rest / 16, count - 1) }
    write_character("0123456789ABCDEF"[rest % 16])
  }
  write_character(if code < 65536 { 'u' } else { 'U' })
  digits(code, if code < 65536 { 4 } else { 8 })
}

#cold
fn write_character_name(code : Int) -> Unit {
  write_text("#\\")
  match code {
    0 => write_text("nul")
    8 => write_text("backspace")
    9 => write_text("tab")
    10 => write_text("newline")
    11 => write_text("vtab")
    12 => write_text("page")
    13 => write_text("return")
    32 => write_text("space")
    127 => write_text("rubout")
    _ => if is_invisible(code) || is_wide_space(code) { write_code(code) } else { write_character(code) }
  }
}

#cold
fn write_string(text : Array[Int]) -> Unit {
  write_character('"')
  let mut i = 0
  while i < length(text) {
    let code = text[i]
    if code == '"' || code == '\\' || is_invisible(code) {
      write_character('\\')
    }
    if code >= 7 && code <= 13 {
      write_character("abtnvfr"[code - 7])
    } else if code == 27 {
      write_character('e')
    } else if is_invisible(code) {
      write_code(code)
    } else {
      write_character(code)
    }
    i = i + 1
  }
  write_character('"')
}
