# The wasm target where rustup cannot download it: Debian's compiler, with a standard
# library built once from Debian's source package.
# shellcheck shell=bash

DEBIAN_RUSTC=/usr/bin/rustc

install_debian_rust() {
  dpkg -s rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web >/dev/null 2>&1 ||
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy rustfmt-web
}

# The library suits one compiler build only, so it is stamped with that compiler's version.
debian_wasm_stamp() { printf '%s/lib/rustlib/%s/built-by\n' "$($DEBIAN_RUSTC --print sysroot)" "$WASM_TARGET"; }

debian_wasm_is_ready() {
  [ -x "$DEBIAN_RUSTC" ] && [ -x "$TOOLS/debian-rust/cargo" ] &&
    [ "$(cat "$(debian_wasm_stamp)" 2>/dev/null)" = "$($DEBIAN_RUSTC -V)" ]
}

build_debian_wasm() {
  install_debian_rust
  local sysroot host llvm crate library tool
  sysroot=$($DEBIAN_RUSTC --print sysroot)
  host=$($DEBIAN_RUSTC -vV | sed -n 's/^host: //p')
  llvm=$($DEBIAN_RUSTC -vV | sed -n 's/^LLVM version: \([0-9]*\).*/\1/p')
  have "lld-$llvm" || apt_install "lld-$llvm"

  say "Building Rust's standard library for $WASM_TARGET (about a minute)"
  crate=$(mktemp -d)
  mkdir "$crate/src"
  : >"$crate/src/lib.rs"
  printf '[package]\nname = "empty"\nedition = "2021"\n[profile.release]\npanic = "abort"\n' >"$crate/Cargo.toml"
  (cd "$crate" && RUSTC=$DEBIAN_RUSTC RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR="$crate/target" \
    RUSTFLAGS="-Cembed-bitcode=yes -Zforce-unstable-if-unmarked" \
    /usr/bin/cargo build --quiet --release --target "$WASM_TARGET" -Zbuild-std=std,panic_abort)

  library="$sysroot/lib/rustlib/$WASM_TARGET/lib"
  as_root rm -rf "$library"
  as_root mkdir -p "$library" "$sysroot/lib/rustlib/$host/bin"
  as_root find "$crate/target/$WASM_TARGET/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) \
    ! -name 'libempty-*' -exec cp {} "$library" \;
  as_root ln -sf "$(command -v "lld-$llvm")" "$sysroot/lib/rustlib/$host/bin/rust-lld"
  $DEBIAN_RUSTC -V | as_root tee "$(debian_wasm_stamp)" >/dev/null
  rm -rf "$crate"

  mkdir -p "$TOOLS/debian-rust"
  for tool in cargo rustc rustdoc cargo-clippy clippy-driver; do
    ln -sf "/usr/bin/$tool" "$TOOLS/debian-rust/$tool"
  done
}
