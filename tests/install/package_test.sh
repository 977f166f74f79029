#!/usr/bin/env bash
# The Debian package, unpacked but not installed.
# shellcheck source=tests/install/scratch.sh
source "$(dirname "$0")/scratch.sh"
install_olema

(umask 077 && cpack --config "$build/CPackConfig.cmake" -B .)
deb=$(echo olema_*.deb)
dpkg-deb --extract "$deb" root

[[ olema\ $(dpkg-deb --field "$deb" Version) == "$(root/usr/bin/olema --version)" ]] || fail "the versions differ"
[[ $(file root/usr/bin/olema) == *', stripped' ]] || fail "the program is not stripped"
diff --recursive "$prefix/share/olema" root/usr/share/olema || fail "the examples or the manual differ"
zcmp root/usr/share/man/man1/olema.1.gz "$project/docs/olema.1" || fail "the man page differs"
for file in bash-completion/completions/olema zsh/vendor-completions/_olema fish/vendor_completions.d/olema.fish \
  doc/olema/copyright doc/olema/manual/install.md; do
  [[ -s root/usr/share/$file ]] || fail "$file is missing"
done
PYTHONPATH=root/usr/lib/python3/dist-packages /usr/bin/python3 -B -c 'import olema; olema.Renderer()' ||
  fail "the Python module cannot be imported"
if dpkg-deb --contents "$deb" | grep -vE '^(drwxr-xr-x|-rwxr-xr-x|-rw-r--r--|lrwxrwxrwx) root/root '; then
  fail "those files have the wrong owner or permissions"
fi

[[ $(dpkg-deb --field "$deb" Recommends) == "ffmpeg, python3-numpy" ]] || fail "the wrong packages are recommended"
[[ $(dpkg-deb --field "$deb" Suggests) == *slurm-client* ]] || fail "slurm-client is not suggested"
depends=$(dpkg-deb --field "$deb" Depends)
libraries=$(objdump --private-headers root/usr/bin/olema | awk '$1 == "NEEDED" { print $2 }')
[[ $libraries == *libOpenEXR* ]] || fail "the program's libraries could not be read"
for library in $libraries; do
  owner=$(dpkg-query --search "*/lib/*-linux-gnu/$library" | sed -n '1s/:.*//p')
  [[ " $depends," == *" $owner"[\ ,]* ]] || fail "$library is in $owner, which is not among $depends"
done
