#!/usr/bin/env bash
# Where `./dev install` asks CMake to install. Stand-ins for cmake and dpkg-query keep it from building.
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"

mkdir "$scratch/bin" "$scratch/checkout"
cp "$project/dev" "$scratch/checkout"
printf '#!/bin/sh\necho installed\n' >"$scratch/bin/dpkg-query"
cat >"$scratch/bin/cmake" <<'SCRIPT'
#!/usr/bin/env bash
if [[ $1 == --install ]]; then echo "${!#}" >"$HOME/prefix"; fi
SCRIPT
chmod +x "$scratch"/bin/*
export HOME=$scratch PATH=$scratch/bin:$PATH

expect() {
  ../checkout/dev install "${@:2}"
  [[ $(<../prefix) == "$1" ]] || fail "${*:2} installed in $(<../prefix)"
  rm ../prefix
}

expect_refusal() {
  local status=0
  ../checkout/dev install "$@" 2>/dev/null || status=$?
  [[ $status == 2 && ! -e ../prefix ]] || fail "'$*' was not refused"
}

expect "$prefix" --prefix "$prefix"
expect "$prefix" --prefix="$prefix"
expect "$scratch/work/new/a=b c" --prefix='new/a=b c'
expect "$scratch" --prefix ..
expect "$scratch/.local" --prefix=~/.local
expect_refusal --prefix
expect_refusal --prefix=
expect_refusal --prefix a b
expect_refusal --prefix 'a\b'
expect_refusal a
