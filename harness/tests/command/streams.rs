//! Standard input and output: dialogue, closed pipes and full disks.

use std::io::{Read, Write};
use std::process::Stdio;

use crate::{Ended, Folder, MODES, TARGETS};

#[test]
fn a_question_shows_before_its_answer_is_read() {
    let folder = Folder::with("ask.mbt", "fn main { print_char(63); print_int(2 * read_int()) }");
    // Should the question stay in a buffer, the time limit ends the wait for it.
    let mut command = folder.command(&["ask.mbt", "--timeout=60"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut question = [0];
    child.stdout.as_mut().unwrap().read_exact(&mut question).unwrap();
    assert_eq!(&question, b"?");
    child.stdin.take().unwrap().write_all(b"21\r\n").unwrap();
    Ended::from(child.wait_with_output().unwrap()).printed("42");
}

#[test]
fn every_byte_passes_through_unchanged() {
    let cat = "fn main { let mut c = read_char(); while c != -1 { print_char(c); c = read_char(); } }";
    let bytes: Vec<u8> = (0..=255).cycle().take(200_000).collect();
    let folder = Folder::with("cat.mbt", cat).and("input", &bytes);
    for mode in MODES {
        let input = std::fs::File::open(folder.0.path().join("input")).unwrap();
        assert!(folder.command(&["cat.mbt", mode]).stdin(input).output().unwrap().stdout == bytes);
    }
}

#[test]
fn read_int_skips_every_space_and_nothing_else() {
    // It prints each number, and each byte that is left where there is no number.
    let program = "fn main { while true {
      let n = read_int();
      if n != -2147483648 { print_int(n) } else { let c = read_char(); if c < 0 { return }; print_char(c) }
    } }";
    let is_space = |c: char| c.is_whitespace() || ['\u{200b}', '\u{feff}'].contains(&c);
    // A host reads 64 KiB at a time, so the first read ends inside the mark.
    let mut text = " ".repeat((1 << 16) - 1) + "\u{feff}";
    text.extend(('\u{80}'..='\u{ffff}').flat_map(|c| [c, '1']));
    let halves = b"\xc2\xe2\x80\xef\xbb1\xe3\x80";
    let expected = [text.replace(is_space, "").as_bytes(), halves].concat();
    let folder = Folder::with("sift.mbt", program).and("input", [text.as_bytes(), halves].concat());
    for target in TARGETS {
        let input = std::fs::File::open(folder.0.path().join("input")).unwrap();
        let ended = folder.command(&["sift.mbt", target]).stdin(input).output().unwrap();
        assert!(ended.stdout == expected, "{target}: {}", String::from_utf8_lossy(&ended.stderr));
    }
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with("yes.mbt", "fn main { while true { println(1) } }");
    let mut command = folder.command(&["yes.mbt", "--timeout=60"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    Ended::from(child.wait_with_output().unwrap()).printed("");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = || std::fs::File::options().write(true).open("/dev/full").unwrap();
    for program in ["fn main { print_int(1) }", "fn main { while true { println(1) } }"] {
        let folder = Folder::with("print.mbt", program);
        let mut command = folder.command(&["print.mbt", "--timeout=60"]);
        let ended = Ended::from(command.stdout(full()).output().unwrap());
        ended.failed(2, "cannot write the output: No space left on device");
        assert_eq!(command.stderr(full()).status().unwrap().code(), Some(2));
    }
}
