# shellcheck shell=bash
# Installs whichever of the tests' tools are missing. Source it from the root of the checkout.

has() { command -v "$1" >/dev/null; }

# need COMMAND PACKAGE...: installs Debian's packages unless the command is there already.
need() {
  local command=$1 sudo=()
  shift
  has "$command" && return
  [ "$(id -u)" = 0 ] || sudo=(sudo)
  if has apt-get; then
    echo "installing $*"
    "${sudo[@]}" apt-get update -qq &&
      "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "$@" >/dev/null &&
      return
  fi
  echo "warning: $command is missing, so whatever needs it cannot run" >&2
}

need riscv64-linux-gnu-gcc gcc-riscv64-linux-gnu libc6-dev-riscv64-cross
need qemu-riscv64 qemu-user
need clang clang
need chromium chromium
# JavaScriptCore's shell. Its package's name has a version in some releases of Debian.
need jsc '?name(^libjavascriptcoregtk.*-bin$) !?virtual'
need racket racket
need npm npm

# Node has Wasm GC from version 22. A newer one than the system's is kept under target/.
if has npm; then
  PATH=$PWD/target/node/node_modules/.bin:$PATH
  if [ "$(node --print 'parseInt(process.versions.node)')" -lt 22 ]; then
    echo "installing Node 24 in target/node"
    npm install --prefix target/node --silent "$(node --print '"node-" + process.platform + "-" + process.arch')@24"
    hash -r
  fi
  [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --silent
fi
