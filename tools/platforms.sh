# shellcheck shell=bash
# Other systems, compilers and processors, each in a minimal Debian under build/roots. Sourced by ./dev.

# Each check_on_NAME runs inside its root.
check_on_debian13() { ./dev check; }

check_on_oldest() {
  install_packages g++-11 python3-venv
  echo "cmake==3.22.6" > build/cmake-requirements.txt
  python_environment build/cmake-venv build/cmake-requirements.txt
  PATH=$PWD/build/cmake-venv/bin:$PATH CC=gcc-11 CXX=g++-11 CUDAHOSTCXX=g++-11 ./dev check
}

check_on_clang() {
  install_packages clang-19 "${mpi_packages[@]}"
  CC=clang-19 CXX=clang++-19 ./dev check
}

# Debian's NLopt for ARM fuses multiplies and adds, so its searches stop at slightly other points than on x86.
build_unfused_nlopt() {
  [[ ! -f build/nlopt/libnlopt.so ]] || return 0
  sed -n 's/^deb /deb-src /p' /etc/apt/sources.list > /etc/apt/sources.list.d/sources.list
  apt-get -qq update
  mkdir -p build/nlopt/source
  (cd build/nlopt && apt-get -qq source --download-only nlopt)
  tar -xf build/nlopt/nlopt_*.orig.tar.* -C build/nlopt/source --strip-components=1
  cmake -GNinja -Wno-dev -S build/nlopt/source -B build/nlopt --toolchain "$PWD/cmake/aarch64.cmake" -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_C_FLAGS=-ffp-contract=off -DNLOPT_{CXX,PYTHON,OCTAVE,GUILE,SWIG,MATLAB}=OFF > /dev/null
  cmake --build build/nlopt --target nlopt > /dev/null
}

check_on_arm() {
  dpkg --add-architecture arm64
  local libraries=("${library_packages[@]}" "${unit_test_packages[@]}")
  install_packages g++-aarch64-linux-gnu qemu-user "${tool_packages[@]}" "${libraries[@]/%/:arm64}"
  build_unfused_nlopt
  LD_LIBRARY_PATH=$PWD/build/nlopt ./dev check arm
}

try_platform() {
  local suite=bookworm root=build/roots/$1
  [[ $1 != debian13 ]] || suite=trixie
  make_root "$suite" "$root" && in_root "$root" "check_on_$1"
}

# try_clusters [PYTEST ARGUMENT...]: runs tests/cli/clusters on this machine's build, in a root of the same Debian release.
# The tests have a network of their own, which leads nowhere.
try_clusters() {
  local root=build/roots/clusters ptxrun_cache=${XDG_CACHE_HOME:-$HOME/.cache}/ptxrun
  make_root "$(source /etc/os-release && echo "$VERSION_CODENAME")" "$root"
  mkdir -p "$root/src/build/release" "$root/root/.cache"
  find build/release -maxdepth 1 \( -name granary -o -name granary-dynamic \) -exec cp {} "$root/src/build/release" \;
  [[ ! -d $ptxrun_cache ]] || cp -r "$ptxrun_cache" "$root/root/.cache"  # The root has no toolkit to build it with.
  in_root "$root" "test_clusters_here ${*@Q}"
}

test_clusters_here() {
  install_packages "${library_packages[@]}" openmpi-bin mpich slurmctld slurmd slurm-client munge iproute2 \
    libpmix-dev python3-pytest python3-h5py
  update-alternatives --quiet --set mpirun /usr/bin/mpirun.openmpi
  printf '127.0.0.1 localhost head\n' > /etc/hosts
  # The C library resolves no address for Slurm on a host that has none but 127.0.0.1.
  unshare --net --uts sh -ec 'hostname head; ip link set lo up; ip address add 127.0.0.2/8 dev lo
    exec pytest -q tests/cli/clusters "$@"' - "$@"
}
