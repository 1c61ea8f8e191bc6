# shellcheck shell=bash
# Minimal Debian systems in folders, in which ./dev tries what this machine cannot show. Sourced, not run.

# make_root SUITE FOLDER: does nothing if it is there. DEBIAN_MIRROR chooses where the packages come from.
make_root() {
  ((EUID == 0)) || { echo "A minimal Debian can be made and entered only by root" >&2 && return 1; }
  [[ ! -d $2/usr || -d $2/debootstrap ]] || return 0  # debootstrap removes its own folder when it has finished.
  install_packages debootstrap
  mkdir -p "$2"
  debootstrap --variant=minbase "$1" "$2" ${DEBIAN_MIRROR:+"$DEBIAN_MIRROR"} > /dev/null
}

# in_root FOLDER SCRIPT: runs bash there, in this checkout, with a build folder of its own and ./dev's functions.
# Its mounts and processes are in namespaces of their own, and so end with it.
in_root() {
  local root=$1 shared=${GRANARY_SHARED:-../shared}
  mkdir -p "$root"/src/{granary,build} build
  cp /etc/resolv.conf "$root/etc/resolv.conf"
  cp "${PIP_CERT:-/etc/ssl/certs/ca-certificates.crt}" "$root/src/certificates.crt"
  printf '#!/bin/sh\nexit 101\n' > "$root/usr/sbin/policy-rc.d"  # No package starts its daemon.
  chmod +x "$root/usr/sbin/policy-rc.d"
  # shellcheck disable=SC2016
  unshare --mount --pid --fork --kill-child bash -ec '
    root=$1 shared=$2
    mount --bind "$root" "$root"
    mount -t proc proc "$root/proc"
    mount -t sysfs -o ro sysfs "$root/sys"
    mount -t tmpfs tmpfs "$root/dev/shm"
    mount --bind -o ro . "$root/src/granary"
    mount --bind "$root/src/build" "$root/src/granary/build"
    if [[ -d $shared ]]; then mount --mkdir --bind -o ro "$shared" "$root/src/shared"; fi
    chroot "$root" env -i HOME=/root PATH=/usr/sbin:/usr/bin PIP_CERT=/src/certificates.crt JOBS="${JOBS:-}" \
      bash -euo pipefail -c "cd /src/granary; for file in tools/*.sh; do source \$file; done; $3"
  ' - "$root" "$shared" "$2"
}
