#!/usr/bin/env bash
# Gradescope runs this once, when it builds the autograder's image.
set -euo pipefail
cd "$(dirname "$0")"

missing=()
while read -r program package; do
  command -v "$program" >/dev/null || missing+=("$package")
done <tools
if ((${#missing[@]})); then
  export DEBIAN_FRONTEND=noninteractive
  apt-get update -qq
  apt-get install -y -qq --no-install-recommends "${missing[@]}"
fi

# Not every way of unpacking a zip keeps the modes.
chmod +x plkit
[[ ! -e lib/ld.so ]] || chmod +x lib/ld.so
chmod 700 assignment
