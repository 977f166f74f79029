#!/usr/bin/env bash
# Follows the README on a bare Debian 12, and installs the package on a second one. Run by `./dev test --bare`.
set -euo pipefail

usage() {
  cat <<'TEXT'
usage: ./dev test --bare [--mirror URL] [--deb FILE]

Makes a bare Debian 12 in a temporary folder. There an ordinary user clones this project's last commit, and runs
./dev demo, ./dev test and ./dev package. The package is then installed on a second such system, and renders its
examples. It needs root or sudo, and 3 GB in TMPDIR or else /var/tmp. Nothing is left behind.

  --mirror URL   where Debian comes from; by default where this machine's apt gets it
  --deb FILE     skip the first system, and try this package on the second
TEXT
}

project=$(realpath "$(dirname "$0")/../..")
mirror=
deb=
times=()

fail() {
  echo "bare system: $*" >&2
  exit 1
}

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Runs a command as root. Whatever it mounts or starts ends with it, however it ends.
contained() {
  as_root unshare --mount --pid --fork --kill-child "$@"
}

# Runs a shell command inside a system, as root or a user, from that user's home.
inside() {
  local root=$1 user=$2 command=$3
  # shellcheck disable=SC2016
  contained sh -ec 'mount --rbind "$1" "$1"
    mount -t proc proc "$1/proc"
    mount -t devpts -o newinstance,ptmxmode=666 devpts "$1/dev/pts"
    exec chroot "$1" /usr/bin/env -i /sbin/runuser --login "$2" --command "$3"' - "$root" "$user" "$command" </dev/null
}

timed() {
  local name=$1 start=$SECONDS
  shift
  echo "bare system: $name" >&2
  "$@"
  times+=("$(printf '%5d s  %s' $((SECONDS - start)) "$name")")
}

make_system() {
  contained /usr/sbin/debootstrap --variant=minbase "${@:2}" bookworm "$1" "$mirror" >"$work/log" ||
    fail "debootstrap failed: $(tail -n 5 "$work/log")"
  echo "127.0.0.1 localhost $HOSTNAME" | as_root tee "$1/etc/hosts" >/dev/null
}

follow_readme() {
  local root=$work/first
  timed "debootstrap, with git and sudo" make_system "$root" --include=git,sudo
  git clone --quiet --bare --no-hardlinks "$project" "$root/tmp/olema.git"
  inside "$root" root "useradd --create-home --shell /bin/bash user && chown -R user: /tmp/olema.git &&
    echo 'user ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/user"
  inside "$root" user "git clone --quiet file:///tmp/olema.git"
  timed "./dev demo" inside "$root" user "cd olema && ./dev demo && test -s build/demo.png"
  timed "./dev test" inside "$root" user "cd olema && ./dev test"
  timed "./dev package" inside "$root" user "cd olema && ./dev package && cp build/olema_*.deb /tmp/olema.deb"
  deb=$root/tmp/olema.deb
}

try_package() {
  local root=$work/second
  timed "debootstrap" make_system "$root"
  as_root install --mode=644 "$deb" "$root/tmp/olema.deb"
  timed "apt-get install, without ffmpeg" inside "$root" root "useradd --create-home user && apt-get update -qq &&
    DEBIAN_FRONTEND=noninteractive apt-get install -qq --yes --no-install-recommends /tmp/olema.deb >/dev/null"
  # shellcheck disable=SC2016
  timed "each example, small" inside "$root" user 'for scene in /usr/share/olema/scenes/*.yaml; do
    olema render "$scene" -o out.png --set "image={resolution: [96, 54], samples: 4}" && rm out.png || exit; done'
  inside "$root" root "dpkg --purge olema >/dev/null && ! find /usr -name '*olema*' | grep ."
}

finish() {
  local status=$?
  printf '%s\n' "${times[@]}"
  as_root rm -rf --one-file-system "$work"
  if ((status == 0)); then echo "bare system: passed"; else echo "bare system: failed or stopped" >&2; fi
}

while (($# > 0)); do
  case $1:${2:+given} in
    --mirror:given) mirror=$2 ;;
    --deb:given) deb=$(realpath --canonicalize-existing -- "$2") ;;
    --help:*) usage && exit ;;
    *) usage >&2 && exit 2 ;;
  esac
  shift 2
done

# shellcheck disable=SC2016
: "${mirror:=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 'Codename: bookworm' | sed -n 1p)}"
[[ $mirror == http* ]] || fail "name a Debian 12 mirror with --mirror http://..., or run apt-get update"

umask 022
work=$(mktemp --directory --tmpdir="${TMPDIR:-/var/tmp}" olema-bare.XXXXXX)
trap finish EXIT
trap 'exit 1' HUP INT TERM
[[ -n $deb ]] || follow_readme
try_package
