# Where the tools for Windows are kept, and how they are installed. Source it.
# shellcheck shell=bash disable=SC2034

target=x86_64-pc-windows-gnu
mingw=x86_64-w64-mingw32-gcc
cache=${XDG_CACHE_HOME:-$HOME/.cache}/devnode-tests/windows
mkdir -p "$cache"

# Installs the Debian packages after the first argument, unless the program that it names is on the path.
provide() {
  local program=$1 as_root=()
  shift
  command -v "$program" >/dev/null && return
  if ! command -v apt-get >/dev/null; then
    echo "error: the checks for Windows need these installed: $*" >&2
    exit 1
  fi
  ((EUID == 0)) || as_root=(sudo)
  # The tests may be installing packages meanwhile.
  local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  "${apt[@]}" update >&2
  "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null
}

provide_mingw() {
  provide "$mingw" gcc-mingw-w64-x86-64
}
