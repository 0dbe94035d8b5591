// What a compiled module may need besides its own code. Each paragraph is copied in only if it is used.
// `sourceFile` is defined by the module.

function failure(message, line, column) {
  const position = line && { file: sourceFile, line, column };
  return Object.assign(new Error(message), { name: "RuntimeError", position });
}

function outOfBounds(line, column) {
  throw failure("index out of bounds", line, column);
}

function toInt(number) {
  return number >= -2147483648 && number <= 2147483647 ? number | 0 : 0;
}

function newNumbers(Kind, length, element, line, column) {
  if (length * Kind.BYTES_PER_ELEMENT >= 2 ** 31) throw failure("out of memory", line, column);
  return Object.is(element, 0) ? new Kind(length) : new Kind(length).fill(element);
}

function newArray(length, element, line, column) {
  if (length <= 2 ** 25) return new Array(length).fill(element);
  // V8 makes a longer `new Array` a hash table, and ends the process near 2 ** 27 elements.
  if (length > 120e6) throw failure("out of memory", line, column);
  return newArray(length >> 1, element).concat(newArray(length - (length >> 1), element));
}
