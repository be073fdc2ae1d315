#!/usr/bin/env bash
# Builds and tests the working tree in a chroot of Debian 13, for its newer compiler, GTK and libadwaita.
# The arguments name tests. The chroot comes from this system's mirror, and is kept for the next run.
set -euo pipefail
cd "$(dirname "$0")/.."
root=$PWD/build-debian13
as_root=()
((EUID == 0)) || as_root=(sudo)

# In namespaces of their own, all mounts end with the run.
if [[ ! -e $root/source ]]; then
    # shellcheck disable=SC2016 # The format is apt's.
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
    "${as_root[@]}" unshare --mount debootstrap --variant=minbase trixie "$root" ${mirror:+"$mirror"}
    "${as_root[@]}" mkdir "$root/source"
fi
git ls-files -z --cached --others --exclude-standard | tar -c --null --ignore-failed-read -T - |
    "${as_root[@]}" tar -x -C "$root/source"

# shellcheck disable=SC2016 # The inner shell expands these.
"${as_root[@]}" unshare --mount sh -ec 'mount --rbind /proc "$0/proc"; mount --rbind /dev "$0/dev"
    exec chroot "$0" env -i HOME=/root PATH=/usr/sbin:/usr/bin LC_ALL=C.UTF-8 QUIETLINE_STRICT=1 /source/run test "$@"' \
    "$root" "$@"
