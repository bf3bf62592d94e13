# What differs between Linux, macOS and Git Bash on Windows, for the scripts that build and pack. Source it.
# shellcheck shell=bash disable=SC2034

case $(uname -s) in
  Darwin) os=darwin exe='' addon_file=libdevnode_napi.dylib python=python3 venv_bin=bin ;;
  MINGW* | MSYS*) os=windows exe=.exe addon_file=devnode_napi.dll python=python venv_bin=Scripts ;;
  *) os=$(uname -s | tr '[:upper:]' '[:lower:]') exe='' addon_file=libdevnode_napi.so python=python3 venv_bin=bin ;;
esac

# Prints a path so that it holds in any folder.
absolute() {
  if [[ $os == windows ]]; then
    cygpath --absolute --unix "$1"
  elif [[ $1 == /* ]]; then
    echo "$1"
  else
    echo "$PWD/$1"
  fi
}

# Copies the program or library $1 to $2, without its symbols.
copy_stripped() {
  case $os in
    # Apple's strip refuses to take a library's global symbols.
    darwin) strip -x -o "$2" "$1" ;;
    # Microsoft's linker keeps the symbols in a file of their own.
    windows) cp "$1" "$2" ;;
    *) strip -o "$2" "$1" ;;
  esac
}

# Prints the SHA-256 sums of files, in the form that `sha256sum --check` reads.
sums() {
  if [[ $os == darwin ]]; then shasum -a 256 "$@"; else sha256sum "$@"; fi
}
