# shellcheck shell=bash
# The Debian packages and Python environments that ./dev needs. Sourced, not run.

tool_packages=(g++ cmake ninja-build ccache git pkg-config)
header_packages=(libcli11-dev libeigen3-dev libfast-float-dev libnanoflann-dev nlohmann-json3-dev)
library_packages=(libboost-dev libfmt-dev libhdf5-dev libarchive-dev libnlopt-dev libnlopt-cxx-dev libpugixml-dev
  libqhull-dev libtomlplusplus-dev libutf8proc-dev libxxhash-dev zlib1g-dev)
build_packages=("${tool_packages[@]}" "${header_packages[@]}" "${library_packages[@]}")
mpi_packages=(libopenmpi-dev openmpi-bin)
unit_test_packages=(libgtest-dev librapidcheck-dev)
test_packages=("${unit_test_packages[@]}" python3-venv chromium fonts-dejavu-core dpkg-dev file)
python_packages=(python3-dev python3-venv)
bench_packages=(time)
fuzz_packages=(clang-19 libclang-rt-19-dev)
lint_packages=(clang-format-19 clang-tidy-19 python3-venv)

on_path() { command -v "$1" > /dev/null; }

# Whether dpkg has a package of that name, which may be a pattern.
is_installed() { [[ $(dpkg-query -W -f=' ${db:Status-Status} ' "$1" 2> /dev/null) == *" installed "* ]]; }

# Whether the package is there, or something that serves in its place, such as another version or a cluster's module.
is_provided() {
  case $1 in
    g++) on_path "${CXX:-c++}" ;;
    cmake | ccache | git | pkg-config) on_path "$1" ;;
    ninja-build) on_path ninja ;;
    libboost-dev) is_installed 'libboost1.[0-9][0-9]-dev' ;;
    libopenmpi-dev) on_path mpicc ;;
    openmpi-bin) on_path mpirun ;;
    *) is_installed "$1" ;;
  esac
}

# Asks for a password only at a terminal, and only of a user whom sudo is likely to admit.
can_install() {
  ((EUID != 0)) || return 0
  on_path sudo || return 1
  sudo -n true 2> /dev/null || { [[ -t 0 && " $(id -Gn) " =~ \ (sudo|admin|wheel)\  ]] && sudo -v; }
}

apt_as_root() {
  local sudo=()
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0 "$@" > /dev/null
}

# Installs those of the packages that are missing, and never removes one. What it cannot install it names, and goes on:
# a library may be there by other means, and CMake says if it is not.
install_packages() {
  on_path dpkg-query || return 0
  local missing=() package
  for package in "$@"; do
    is_provided "$package" || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if ! can_install; then
    echo "These packages are missing, and only root can install them. Ask for:" >&2
    echo "  apt-get install ${missing[*]}" >&2
    return 0
  fi
  echo "Installing ${missing[*]}" >&2
  local install=(install --yes --no-remove --no-install-recommends)
  apt_as_root update || echo "The lists of packages could not all be updated" >&2
  apt_as_root "${install[@]}" "${missing[@]}" && return
  # One package that this release lacks, or that conflicts with another, must not keep out the rest.
  for package in "${missing[@]}"; do
    apt_as_root "${install[@]}" "$package" || echo "$package could not be installed" >&2
  done
}

# python_environment FOLDER REQUIREMENTS
python_environment() {
  cmp -s "$2" "$1/requirements.txt" && return
  install_packages python3-venv
  python3 -m venv "$1"
  "$1/bin/pip" install --quiet --disable-pip-version-check -r "$2"
  cp "$2" "$1/requirements.txt"
}
