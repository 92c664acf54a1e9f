#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder's image.
set -euo pipefail
cd "$(dirname "$0")"

# The oldest Rust that plkit accepts is 1.85.
oldest_rust=85
# Compilers run as another user, to whom this folder is closed. So what we install goes beside it.
beside=${PWD%/*}

fail() {
  printf 'error: %s\nhelp: %s\n' "$1" "$2" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

install_packages() {
  has apt-get || return 1
  export DEBIAN_FRONTEND=noninteractive
  [[ -v has_package_lists ]] || apt-get update -qq || return 1
  has_package_lists=1
  apt-get install -y -qq --no-install-recommends "$@"
}

# Whether a path lies in a folder, such as /root, that the user of submissions cannot enter.
is_private() {
  local path
  ((EUID == 0)) && path=$(readlink -f "$1") || return 1
  while [[ $path == /* ]]; do
    [[ -z $(find "$path" -maxdepth 0 ! -perm -o=x) ]] || return 0
    path=${path%/*}
  done
  return 1
}

set_up_ocaml() {
  has ocamlc || install_packages ocaml-nox ||
    fail "this image has no ocamlc, and apt-get is missing or could not install it" \
      "choose a base image with apt-get, or one that has OCaml 4.13 or later"
  if is_private "$(command -v ocamlc)"; then
    fail "submissions run as another user, who cannot reach $(command -v ocamlc)" \
      "install OCaml in a folder that all users can read, such as /opt"
  fi
}

# Sets `rustc` to the first compiler that is new enough, if there is one.
find_rust() {
  local candidate
  for candidate in rustc "rustc-1.$oldest_rust" "$beside"/rustup/toolchains/*/bin/rustc; do
    if rustc=$(type -P "$candidate") && [[ $("$rustc" --version) =~ ([0-9]+)\.([0-9]+) ]] &&
      ((BASH_REMATCH[1] > 1 || (BASH_REMATCH[1] == 1 && BASH_REMATCH[2] >= oldest_rust))); then
      return 0
    fi
  done
  return 1
}

install_with_rustup() {
  has curl && curl --proto '=https' --silent --show-error --fail https://sh.rustup.rs |
    RUSTUP_HOME=$beside/rustup CARGO_HOME=$beside/rustup RUSTUP_INIT_SKIP_PATH_CHECK=yes \
      sh -s -- -y --no-modify-path --profile minimal
}

can_link() {
  "$rustc" - -o rust-trial <<<'fn main() {}' && rm -f rust-trial
}

set_up_rust() {
  # Ubuntu 22.04 and 24.04 call a newer compiler by its version. Their plain rustc is too old.
  if ! { find_rust ||
    { install_packages "rustc-1.$oldest_rust" && find_rust; } ||
    { install_packages rustc && find_rust; } ||
    { install_with_rustup && find_rust; }; }; then
    local present wanted="Rust 1.$oldest_rust or later"
    present=$(rustc --version 2>/dev/null) || present="no rustc"
    fail "plkit needs $wanted; this image has $present, and apt-get and rustup gave nothing newer" \
      "choose a base image that has $wanted, or bundle without --rust"
  fi
  can_link || { install_packages gcc libc6-dev && can_link; } ||
    fail "$rustc cannot link a program" "choose a base image that has a C compiler, cc"

  # run_autograder puts rust/bin first on the PATH.
  local root
  root=$("$rustc" --print sysroot)
  [[ ! -x $root/bin/rustc ]] || rustc=$root/bin/rustc
  rm -rf "$beside/rust"
  mkdir -p "$beside/rust/bin"
  if [[ -d $root/lib ]] && is_private "$root"; then
    cp "$rustc" "$beside/rust/bin/rustc"
    cp -R --link "$root/lib" "$beside/rust" 2>/dev/null || cp -R "$root/lib" "$beside/rust"
  else
    ln -s "$rustc" "$beside/rust/bin/rustc"
  fi
}

umask 022
mapfile -t tools <tools
for tool in "${tools[@]}"; do
  case $tool in
  ocaml) set_up_ocaml ;;
  rust) set_up_rust ;;
  esac
done

# Not every way of unpacking a zip keeps the modes.
chmod +x plkit
[[ ! -e lib/ld.so ]] || chmod +x lib/ld.so
chmod 700 assignment
