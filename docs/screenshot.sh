#!/usr/bin/env bash
# Makes docs/screenshot.png: the first start, pinned, after the X capacitor has been raised. Run by ./run screenshot.
set -euo pipefail
home=$(mktemp -d)
mkdir -p "$home/.config/quietline" "$home/.config/gtk-4.0"
printf "[quietline]\nwindow-size=(1440, 860)\n" >"$home/.config/quietline/settings.ini"
printf "[Settings]\ngtk-font-name=Cantarell 11\n" >"$home/.config/gtk-4.0/settings.ini"

HOME=$home XDG_CONFIG_HOME=$home/.config XDG_STATE_HOME=$home LC_ALL=C.UTF-8 GTK_A11Y=none GSK_RENDERER=cairo build/app/quietline &
trap 'kill $!; rm -rf "$home"' EXIT
window=$(xdotool search --sync --onlyvisible --name 'Quietline$')
sleep 1
xdotool windowfocus --sync "$window" mousemove 700 20 key ctrl+p sleep 0.3
xdotool mousemove 140 510 mousedown 1 sleep 0.2 mousemove 141 510 sleep 0.2 mouseup 1 mousemove 1300 20 sleep 1
xwd -silent -id "$window" | convert xwd:- -strip docs/screenshot.png
