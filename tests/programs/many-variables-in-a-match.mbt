// More variables than registers, which each arm mostly leaves alone, swaps, rotates or copies.
fn fib(n: Int) -> Int { if n < 2 { n } else { fib(n - 1) + fib(n - 2) } }

fn main {
  let mut seed = read_int();
  let mut v0 = seed + 0;
  let mut v1 = seed + 1;
  let mut v2 = seed + 2;
  let mut v4 = seed + 4;
  let mut v6 = seed + 6;
  let mut v8 = seed + 8;
  let mut v9 = seed + 9;
  let mut v10 = seed + 10;
  let mut v12 = seed + 12;
  let mut v13 = seed + 13;
  let mut v14 = seed + 14;
  let mut v15 = seed + 15;
  let mut v16 = seed + 16;
  let mut v17 = seed + 17;
  let mut v19 = seed + 19;
  let mut v22 = seed + 22;
  let mut v23 = seed + 23;
  let mut v24 = seed + 24;
  let mut v25 = seed + 25;
  let mut v26 = seed + 26;
  let mut v27 = seed + 27;
  let mut v28 = seed + 28;
  let mut v30 = seed + 30;
  let mut v31 = seed + 31;
  let mut v32 = seed + 32;
  let mut v33 = seed + 33;
  let mut v34 = seed + 34;
  let mut v35 = seed + 35;
  let mut v36 = seed + 36;
  let mut v37 = seed + 37;
  let mut v38 = seed + 38;
  let mut step = 0;
  let mut hash = 0;
  while step < 500 {
    seed = (seed * 75 + 74) % 65537;
    let before = v0;
    match seed % 21 {
      0 => { v15 = (v37 + fib(v34 % 5)) % 1000 };
      1 => { let t = v8; v8 = v23; v23 = t };
      2 => { let t = v30; v30 = v37; v37 = v4; v4 = t };
      3 => { v38 = v0; v30 = 3 };
      4 => { v16 = (v16 * 3 + step) % 1000; v35 = v16 };
      5 => { v12 = (v30 + fib(v34 % 5)) % 1000 };
      6 => { let t = v35; v35 = v30; v30 = t };
      7 => { let t = v9; v9 = v14; v14 = v33; v33 = t };
      8 => { v24 = v0; v4 = 8 };
      9 => { v10 = (v10 * 3 + step) % 1000; v37 = v10 };
      10 => { v19 = (v1 + fib(v17 % 5)) % 1000 };
      11 => { let t = v30; v30 = v38; v38 = t };
      12 => { let t = v27; v27 = v25; v25 = v36; v36 = t };
      13 => { v28 = v8; v23 = 13 };
      14 => { v6 = (v6 * 3 + step) % 1000; v2 = v6 };
      15 => { v31 = (v13 + fib(v16 % 5)) % 1000 };
      16 => { let t = v27; v27 = v19; v19 = t };
      17 => { let t = v32; v32 = v24; v24 = v36; v36 = t };
      18 => { v22 = v34; v37 = 18 };
      19 => { v26 = (v26 * 3 + step) % 1000; v37 = v26 };
      _ => ()
    };
    hash = (hash * 31 + before * 2 + v0) % 1000003;
    step = step + 1;
  }
  println(hash);
  println(v0); println(v1); println(v2); println(v4); println(v6); println(v8); println(v9);
  println(v10); println(v12); println(v13); println(v14); println(v15); println(v16); println(v17);
  println(v19); println(v22); println(v23); println(v24); println(v25); println(v26); println(v27);
  println(v28); println(v30); println(v31); println(v32); println(v33); println(v34); println(v35);
  println(v36); println(v37); println(v38);
}
