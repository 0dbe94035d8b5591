// Characters in and out. A character is a code point, and the outside world speaks UTF-8.

#cold
fn write_character(code : Int) -> Unit {
  fn continuation(bits) { print_char(128 + bits % 64) }
  if code < 128 {
    print_char(code)
  } else if code < 2048 {
    print_char(192 + code / 64)
    continuation(code)
  } else if code >= 55296 && code < 57344 {
    // UTF-8 has no surrogates.
    write_character('�')
  } else if code < 65536 {
    print_char(224 + code / 4096)
    continuation(code / 64)
    continuation(code)
  } else {
    print_char(240 + code / 262144)
    continuation(code / 4096)
    continuation(code / 64)
    continuation(code)
  }
}

// Writes the characters from `start` up to `end`.
#cold
fn write_part(text : Array[Int], start : Int, end : Int) -> Unit {
  if start < end {
    write_character(text[start])
    write_part(text, start + 1, end)
  }
}

#cold
fn write_text(text : Array[Int]) -> Unit {
  write_part(text, 0, length(text))
}

#cold
fn write_repeated(code : Int, count : Int) -> Unit {
  if count > 0 {
    write_character(code)
    write_repeated(code, count - 1)
  }
}

// What has been looked at but not taken, or -2: a byte, and before it a character. The character
// starts as -3, since the first one may be a byte-order mark.
let lookahead : Array[Int] = [-2, -3]

// The next byte of the input, or -1 at its end.
fn peek_byte() -> Int {
  if lookahead[0] == -2 {
    lookahead[0] = max(read_char(), -1)
  }
  lookahead[0]
}

fn take_byte() -> Int {
  let byte = peek_byte()
  lookahead[0] = -2
  byte
}

// The next character of the input, or -1 at its end.
#cold
fn peek_character() -> Int {
  while lookahead[1] < -1 {
    let code = decode_character()
    lookahead[1] = if code == 65279 && lookahead[1] == -3 { -2 } else { code }
  }
  lookahead[1]
}

#cold
fn read_character() -> Int {
  let code = peek_character()
  lookahead[1] = -2
  code
}

// Bytes that are not UTF-8 give U+FFFD.
fn decode_character() -> Int {
  fn finish(code, missing, least) {
    if missing == 0 {
      if code < least || code > 1114111 || (code >= 55296 && code < 57344) { '�' } else { code }
    } else if peek_byte() / 64 == 2 {
      finish(code * 64 + take_byte() % 64, missing - 1, least)
    } else {
      '�'
    }
  }
  let first = take_byte()
  if first < 128 {
    first
  } else if first < 192 {
    '�'
  } else if first < 224 {
    finish(first - 192, 1, 128)
  } else if first < 240 {
    finish(first - 224, 2, 2048)
  } else {
    finish(first - 240, 3, 65536)
  }
}
