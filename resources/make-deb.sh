#!/usr/bin/env bash
# Packs a build folder that was set up with the prefix /usr, and prints the package's path. Run by ./run package.
set -euo pipefail
source_dir=$(cd "$(dirname "$0")/.." && pwd)
cd "$1"
version=$(app/quietline-cli --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
root=$PWD/debian/quietline
umask 022
rm -rf debian
meson install --quiet --no-rebuild --strip --destdir "$root" >&2

docs=$root/usr/share/doc/quietline
install -D -m 644 -t "$docs/docs" "$source_dir"/docs/*.md "$source_dir"/docs/*.png
install -m 644 "$source_dir/README.md" "$docs"
echo "Quietline is under the GPL, version 3 or later; see /usr/share/common-licenses/GPL-3." >"$docs/copyright"
gzip -9n "$root"/usr/share/man/man1/*.1

touch debian/control
libraries=$(dpkg-shlibdeps -O "$root"/usr/bin/* 2>/dev/null | cut -d= -f2-)
mkdir "$root/DEBIAN"
cat >"$root/DEBIAN/control" <<CONTROL
Package: quietline
Version: $version
Architecture: $architecture
Maintainer: The Quietline contributors
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $libraries, plplot-driver-cairo, adwaita-icon-theme, librsvg2-common
Recommends: fonts-cantarell
Section: electronics
Priority: optional
Description: predict conducted emissions through a mains filter
 Shows the emissions of a measured device behind a filter against CISPR
 limits, with real impedances and mode conversion.
CONTROL
package=$PWD/quietline_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >&2
echo "$package"
