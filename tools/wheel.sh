# shellcheck shell=bash
# The wheel: building it, and trying it where there is nothing but Python. Sourced by ./dev.

# It holds machine code for the GPUs of the `package` preset, or of CUDAARCHS, and every library but the C and C++ runtimes.
build_wheel() {
  local python=${PYTHON:-python3} tools=build/wheel-venv
  install_packages "${build_packages[@]}" "${python_packages[@]}"
  python_environment "$tools" tools/wheel-requirements.txt
  rm -rf build/wheel build/unrepaired build/python/CMakeCache.txt
  CUDAARCHS=${CUDAARCHS:-$(grep -oP '"CMAKE_CUDA_ARCHITECTURES": "\K[^"]+' CMakePresets.json)} \
    "$tools/bin/pip" --python "$(command -v "$python")" wheel --quiet --no-deps --wheel-dir build/unrepaired . "$@"
  PATH=$PWD/$tools/bin:$PATH auditwheel repair --wheel-dir build/wheel build/unrepaired/*.whl 2> build/unrepaired/log ||
    { cat build/unrepaired/log >&2 && return 1; }
  ls build/wheel/*.whl
}

# try_wheel [ROOT]: installs it in a minimal Debian, which is made if it is not there, and assesses a history from Python
# and from the shell. It needs root. DEBIAN_MIRROR chooses where the packages come from.
try_wheel() {
  local root=${1:-build/minimal-debian}
  install_packages debootstrap
  [[ -d $root/usr ]] || debootstrap --variant=minbase --include=python3,python3-venv bookworm "$root" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"}
  rm -rf "$root/trial"
  build/wheel-venv/bin/pip download --quiet --dest "$root/trial/wheels" build/wheel/*.whl
  # The loader finds the program's libraries through /proc.
  unshare --mount-proc="$root/proc" --pid --fork chroot "$root" /usr/bin/env -i PATH=/trial/venv/bin:/usr/bin /bin/sh -ec '
    cd /trial
    python3 -m venv venv
    pip install --quiet --no-index --find-links wheels granary-risk
    granary synthesize --regions 4 --crops 30 -o losses.csv
    granary assess --history losses.csv --resamples 2 --no-tornado -o shell.h5
    python -c "
import granary, pandas
result = granary.assess(pandas.read_csv(\"losses.csv\"), resamples=2, no_tornado=True)
assert result.summary[\"digest\"] == granary.open(\"shell.h5\").summary[\"digest\"]
print(result.to_pandas()[[\"capital\", \"yearly_cost\"]])"'
}
