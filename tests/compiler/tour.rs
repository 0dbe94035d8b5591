//! docs/tour.md shows what the compiler prints today.

use std::fs;
use std::process::Command;

#[test]
fn every_listing_is_what_its_command_prints() {
    let blocks = |kind: &'static str| {
        include_str!("../../docs/tour.md").split("```").filter_map(move |block| block.strip_prefix(kind))
    };
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("twice.mbt"), blocks("moonbit\n").next().unwrap()).unwrap();
    for block in blocks("console\n$ mbt2wasm ") {
        let (arguments, listing) = block.split_once('\n').unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_mbt2wasm"));
        let output = command.args(arguments.split(' ')).current_dir(&folder).output().unwrap();
        let printed = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
        assert!(printed == listing, "`mbt2wasm {arguments}` now prints:\n{printed}");
    }
    assert_eq!(blocks("console\n$ mbt2wasm ").count(), 6);
}
