// Compiled by mbt2wasm. It expects the minimbt_* functions on globalThis.

export default function main() {
  minimbt_print_int(7);
  const v0 = minimbt_read_int() | 0;
  const v1 = (v0 + 1) | 0;
  if (v1 < 0) throw failure("negative array length", 14, 18);
  let v2;
  const v3 = newNumbers(Int32Array, v1, 5, 14, 18);
  switch (v0) {
    case 0: {
      if (v3[0] === undefined) throw failure("index out of bounds", 5, 10);
      if (0 === 0) throw failure("division by zero", 5, 21);
      v2 = (5 / 0) | 0;
      break;
    }
    case 1: {
      if (v3[3] === undefined) throw failure("index out of bounds", 6, 10);
      v2 = 5;
      break;
    }
    case 3: {
      if (v3[2] === undefined) throw failure("index out of bounds", 7, 10);
      v2 = 5;
      break;
    }
    default: {
      throw failure("no arm matches", 4, 3);
    }
  }
  minimbt_print_int(v2);
}

const sourceFile = "program.mbt";

function failure(message, line, column) {
  const position = line && { file: sourceFile, line, column };
  return Object.assign(new Error(message), { name: "RuntimeError", position });
}

function newNumbers(Kind, length, element, line, column) {
  if (length * Kind.BYTES_PER_ELEMENT >= 2 ** 31) throw failure("out of memory", line, column);
  return Object.is(element, 0) ? new Kind(length) : new Kind(length).fill(element);
}

export const debugInfo = {"calls":[[4,3,0],[7,21,1],[9,14,1],[12,38,3],[13,26,4],[18,38,5],[23,38,6],[28,13,7],[31,3,8]],"file":"program.mbt","places":[["main",12,3,null],["main",14,18,null],["main",14,13,null],["pick",5,10,2],["pick",5,21,2],["pick",6,10,2],["pick",7,10,2],["pick",4,3,2],["main",14,3,null]]};
