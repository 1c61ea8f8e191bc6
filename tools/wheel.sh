# shellcheck shell=bash
# The wheel: building it, and trying it where there is nothing but Python. Sourced by ./dev.

# The Debian packages whose code is in an unpacked wheel: the libraries that auditwheel copied, and those compiled in.
bundled_packages() {
  local library
  {
    for library in "$1"/*.libs/*; do
      dpkg-query --search "*/$(basename "$library" | sed -E 's/-[0-9a-f]{8}\././')"  # auditwheel adds a hash to the name.
    done
    dpkg-query --search /usr/include/boost/version.hpp
    printf '%s\n' "${header_packages[@]}" libxxhash-dev
  } | cut -d: -f1 | sort -u
}

# That of the toolkit which the build used, if any. NVIDIA's installer and its Python packages keep it in different places.
copy_cuda_licence() {
  local nvcc toolkit licence
  nvcc=$(grep -oP '^CMAKE_CUDA_COMPILER:\w+=\K/.*' build/python/CMakeCache.txt) || return 0
  toolkit=$(dirname "$(readlink -f "$nvcc")")/..
  licence=$(find "$toolkit" -name EULA.txt -o -ipath '*cuda_runtime*/licen[cs]e*' -type f | head -1)
  if [[ -f $licence ]]; then cp "$licence" "$1"; else echo "The wheel lacks CUDA's licence: $toolkit has none" >&2; fi
}

# add_licences WHEEL TOOLS: puts those packages' notices, and the licences that they cite, beside Granary's own.
add_licences() {
  local unpacked=build/unrepaired/unpacked package
  "$2/bin/wheel" unpack --dest "$unpacked" "$1" > /dev/null
  local folder
  folder=$(echo "$unpacked"/*/*.dist-info)/licenses/bundled
  mkdir -p "$folder"
  for package in $(bundled_packages "$unpacked"/*); do
    cp "/usr/share/doc/$package/copyright" "$folder/$package.txt"
  done
  cp -rL /usr/share/common-licenses "$folder"
  find "$2" -path '*/nanobind-*.dist-info/*' -name LICENSE -exec cp {} "$folder/nanobind.txt" \;
  copy_cuda_licence "$folder/cuda.txt"
  "$2/bin/wheel" pack --dest-dir "$(dirname "$1")" "$unpacked"/* > /dev/null
}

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
  add_licences build/wheel/*.whl "$tools"
  ls build/wheel/*.whl
}

# try_wheel [ROOT]: installs it in a minimal Debian, which is made if it is not there, and assesses a history from Python
# and from the shell. It needs root.
try_wheel() {
  local root=${1:-build/minimal-debian}
  make_root bookworm "$root"
  in_root "$root" "install_packages python3-venv"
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
