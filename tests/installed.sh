#!/usr/bin/env bash
# Builds the committed state from a fresh clone, as a package and by meson install, deletes the clone, and runs both.
set -euo pipefail
source_dir=$(cd "$(dirname "$0")/.." && pwd)

# Under Xvfb: the window's title names the example once it has been read.
if [[ ${1:-} == --window ]]; then
    LC_ALL=C.UTF-8 "$2" &
    trap 'kill $!' EXIT
    timeout 60 xdotool search --sync --onlyvisible --name 'Simulated flyback.*Quietline$' >/dev/null
    exit
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git clone --quiet "file://$source_dir" "$scratch/clone"
dpkg-deb --extract "$("$scratch/clone/run" package | tail -1)" "$scratch/deb"
# What dpkg's trigger does.
glib-compile-schemas "$scratch/deb/usr/share/glib-2.0/schemas"
meson configure "$scratch/clone/build-package" --prefix "$scratch/meson"
meson install --quiet -C "$scratch/clone/build-package" >/dev/null
rm -rf "$scratch/clone"

for prefix in "$scratch/deb/usr" "$scratch/meson"; do
    for example in "$prefix"/share/quietline/examples/*.quietline; do
        rows=$("$prefix/bin/quietline-cli" predict --csv "$example" 2>/dev/null | grep -cE '^[0-9.e+]+,-?[0-9]')
        ((rows > 100))
    done
    XDG_DATA_DIRS=$prefix/share:/usr/share "$source_dir/tests/under-xvfb.sh" "$0" --window "$prefix/bin/quietline"
done
echo "2 passed, 0 failed"
