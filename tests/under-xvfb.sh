#!/usr/bin/env bash
# Runs a window test on a display of its own, with a home of its own.
set -euo pipefail
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT
unset WAYLAND_DISPLAY
export DBUS_SESSION_BUS_ADDRESS=disabled:
export HOME=$home XDG_CONFIG_HOME=$home/config XDG_STATE_HOME=$home/state XDG_DATA_HOME=$home/data
export GDK_BACKEND=x11 GSK_RENDERER=cairo GTK_A11Y=none GIO_USE_VFS=local GSETTINGS_BACKEND=memory G_DEBUG=fatal-criticals
# GTK, Fontconfig and PLplot keep memory until the process ends; the engine's tests do look for leaks.
export ASAN_OPTIONS=detect_leaks=0
xvfb-run -a -s "-screen 0 ${QUIETLINE_SCREEN:-1700x1000}x24" "$@"
