#!/usr/bin/env bash
# What a wheel holds. Making a real one would compile everything again.
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"
DESTDIR='' cmake --install "$build/app/package" --component wheel --prefix "$prefix" >/dev/null
package=$prefix/olema

[[ -z $(find "$package" -type l) ]] || fail "a wheel cannot hold links"
[[ -e $package/py.typed && -s $package/_native.pyi ]] || fail "the types are missing"
grep -q "From libembree3" "$package/copyright" || fail "Embree's notice is missing"
export LD_LIBRARY_PATH=$package/libs PYTHONPATH=$prefix
if ldd "$package"/_native*.so "$package/bin/olema" | grep '=>' | grep -vF "$package/libs" |
  grep -vE '/lib(c|m|stdc\+\+|gcc_s)\.so'; then
  fail "those libraries are not carried"
fi
/usr/bin/python3 -B -m olema --version | grep -q "^olema [0-9]" || fail "the command does not run"
