# shellcheck shell=bash
# The Debian packages and Python environments that ./dev needs. Sourced, not run.

build_packages=(g++ cmake ninja-build ccache git pkg-config libboost1.81-dev libcli11-dev libeigen3-dev
  libfast-float-dev libfmt-dev libhdf5-dev libarchive-dev libnlopt-dev libnlopt-cxx-dev libpugixml-dev libqhull-dev
  libnanoflann-dev libtomlplusplus-dev libutf8proc-dev libxxhash-dev nlohmann-json3-dev zlib1g-dev)
mpi_packages=(libopenmpi-dev openmpi-bin)
test_packages=(libgtest-dev librapidcheck-dev python3-venv chromium fonts-dejavu-core dpkg-dev file)
python_packages=(python3-dev python3-venv)
bench_packages=(time)
fuzz_packages=(clang-19 libclang-rt-19-dev)
lint_packages=(clang-format-19 clang-tidy-19 python3-venv)

install_packages() {
  if ! command -v dpkg-query > /dev/null; then
    echo "This is not Debian, so these must be installed already: $*" >&2
    return
  fi
  local missing=() package sudo=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2> /dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  ((EUID == 0)) || sudo=(sudo)
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" > /dev/null
}

# python_environment FOLDER REQUIREMENTS
python_environment() {
  cmp -s "$2" "$1/requirements.txt" && return
  install_packages python3-venv
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check -r "$2"
  cp "$2" "$1/requirements.txt"
}
