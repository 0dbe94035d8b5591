//! What more than one test binary needs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The first Node whose V8 has Wasm GC.
const OLDEST_NODE: u32 = 22;

/// A Node that is new enough: the one on `PATH`, or the one that the peers' setup installed.
pub fn node() -> Result<PathBuf, String> {
    static NODE: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
        let peers = env::var_os("MBT_PEERS").map(PathBuf::from);
        let peers = peers.or_else(|| Some(env::home_dir()?.join(".cache/mbt-peers")));
        let mut candidates = ["node".into()].into_iter().chain(peers.map(|peers| peers.join("node")));
        candidates.find(|node| major_version(node) >= Some(OLDEST_NODE))
    });
    NODE.clone().ok_or_else(|| format!("needs Node {OLDEST_NODE} or newer, which tests/run installs"))
}

fn major_version(node: &Path) -> Option<u32> {
    let version = String::from_utf8(Command::new(node).arg("--version").output().ok()?.stdout).ok()?;
    version.strip_prefix('v')?.split('.').next()?.parse().ok()
}
