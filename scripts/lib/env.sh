# Shared by every script: where things are, and how the wasm compiler is reached.
# shellcheck shell=bash

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# Outside the checkout, so that a second clone reuses the tools.
TOOLS=${TALLYHOUSE_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/tallyhouse}
WASM_TARGET=wasm32-unknown-unknown
export PATH="$TOOLS/bin:$TOOLS/node_modules/.bin:$PATH:$HOME/.cargo/bin"
cd "$ROOT" || exit 1

say() { printf '==> %s\n' "$*" >&2; }
die() { printf 'error: %s\n' "$*" >&2; exit 1; }
have() { command -v "$1" >/dev/null 2>&1; }
as_root() { if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi; }

apt_install() {
  have apt-get || die "please install, with your system's package manager: $*"
  say "Installing Debian packages: $*"
  if [ -z "${APT_LISTS_ARE_FRESH:-}" ]; then
    as_root apt-get update -qq
    APT_LISTS_ARE_FRESH=1
  fi
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# Whether the `rustc` on PATH can build for the browser.
has_wasm_target() {
  compgen -G "$(rustc --print sysroot)/lib/rustlib/$WASM_TARGET/lib/libstd-*.rlib" >/dev/null
}

# Runs a command with a compiler that has the wasm target: the default one, else Debian's.
with_wasm() {
  if has_wasm_target; then "$@"; else PATH="$TOOLS/debian-rust:$PATH" "$@"; fi
}

find_chromium() {
  if [ -n "${CHROMIUM:-}" ]; then printf '%s\n' "$CHROMIUM"; return; fi
  command -v chromium || command -v chromium-browser || command -v google-chrome
}

# The folder that holds initdb and pg_ctl. Debian keeps them off PATH.
find_postgres() {
  local initdb
  initdb=$(compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -n 1) || true
  [ -n "$initdb" ] || initdb=$(command -v initdb) || return 1
  dirname "$initdb"
}

# Debian keeps it off an ordinary user's PATH.
find_pgbouncer() { PATH="$PATH:/usr/sbin" command -v pgbouncer; }
