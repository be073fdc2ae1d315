#!/usr/bin/env bash
# Makes the pictures of the README and of the worked example from the real window. Run by ./run screenshot.
set -euo pipefail
home=$(mktemp -d)
examples=$PWD/build/resources/examples
mkdir -p "$home/.config/quietline" "$home/.config/gtk-4.0"
printf "[Settings]\ngtk-font-name=Cantarell 11\ngtk-cursor-blink=false\n" >"$home/.config/gtk-4.0/settings.ini"
export HOME=$home XDG_CONFIG_HOME=$home/.config XDG_STATE_HOME=$home LC_ALL=C.UTF-8 GTK_A11Y=none GSK_RENDERER=cairo
export DBUS_SESSION_BUS_ADDRESS=disabled:
trap 'kill $! 2>/dev/null; rm -rf "$home"' EXIT

# focus TITLE
focus() {
    window=$(xdotool search --sync --onlyvisible --name "$1")
    xdotool sleep 1.5 windowfocus --sync "$window"
}

# click X Y, in the focused window
click() {
    xdotool mousemove --window "$window" "$1" "$2" sleep 0.2 click 1 sleep 0.6
}

# type_line TEXT, and Return
type_line() {
    xdotool type "$1"
    xdotool sleep 0.5 key Return sleep 0.5
}

shoot() {
    xdotool mousemove 1439 859 sleep 2
    xwd -silent -id "$window" | convert xwd:- -strip -colors 255 "docs/$1.png"
}

printf "[quietline]\nwindow-size=(1280, 760)\n" >"$home/.config/quietline/settings.ini"
build/app/quietline &
focus 'Quietline$'
click 270 599
xdotool key ctrl+a
type_line 220n
shoot screenshot
kill $!
wait $! || true
rm -rf "$home/quietline"

build/app/quietline "$examples/simulated-prototype.csv" &
focus '^New Project$'
xdotool key Return
focus '^Import$'
click 910 92
xdotool key Down Down Return sleep 1
click 335 240
xdotool type $'2.2n\t\t10m\t33n\t'
click 1017 92
shoot example-1-import
click 1066 27
focus 'Quietline$'
shoot example-2-measured
click 270 599
xdotool key ctrl+a
type_line 330n
shoot example-3-changed

xdotool key ctrl+i
focus '^Import$'
type_line "$examples/simulated-second-prototype.csv"
sleep 1
focus '^Import$'
click 910 92
xdotool key Down Down Return sleep 1
click 1017 92
sleep 1
click 1066 27
focus 'Quietline$'
xdotool key alt+6
shoot example-4-prototype

xdotool key ctrl+s
focus '^Save Project$'
xdotool key ctrl+a
type_line "$home/example.quietline"
sleep 1
build/app/quietline-cli report "$home/example.quietline" --device 'Simulated flyback supply' -o "$home/report.pdf"
pdftoppm -r 90 -singlefile "$home/report.pdf" | convert - -strip -colors 255 docs/example-5-report.png
