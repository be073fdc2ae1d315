#!/usr/bin/env bash
# Validates what is installed beside the programs, and reports in TAP. Takes the build folder.
set -uo pipefail
source_dir=$(cd "$(dirname "$0")/.." && pwd)
build_dir=$1
id=org.quietline.Quietline
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
count=0

check() {
    local title=$1 result=ok
    shift
    "$@" 2>&1 | sed 's/^/# /' || result="not ok"
    echo "$result $((++count)) $title"
}

# Newer versions insist on a home page, which the project does not have.
metainfo() {
    local findings
    findings=$(appstreamcli validate --no-net "$build_dir/resources/$id.metainfo.xml") && return
    echo "$findings"
    [[ $(grep -E '^[EW]: ' <<<"$findings") == "W: $id:~: url-homepage-missing" ]]
}

mime_types() {
    install -D -t "$scratch/mime/packages" "$build_dir/resources/$id.xml" &&
        XDG_DATA_HOME=$scratch update-mime-database "$scratch/mime" &&
        grep -q 'application/x-quietline-project:\*.quietline' "$scratch/mime/globs2"
}

manual_names_each_command() {
    local command
    for command in $("$build_dir/app/quietline-cli" --help | awk '/^  [a-z]/ { print $1 }'); do
        grep -qE "^\.It Cm .*\b$command\b" "$source_dir/resources/quietline-cli.1" || return
        grep -q "\`${command}[ \`]" "$source_dir/docs/command-line.md" || return
    done
}

# Complete for the source as it is now, with the same format strings.
translation() {
    (cd "$source_dir" && xgettext --from-code=UTF-8 --files-from=po/POTFILES -k_ -kN_ -kg_dngettext:2,3 -o "$scratch/now.pot") &&
        msgcmp "$source_dir/po/$1.po" "$scratch/now.pot" && msgfmt --check-format -o /dev/null "$source_dir/po/$1.po"
}

flatpak_manifest() {
    local manifest=$source_dir/flatpak/$id.json
    json-glib-validate "$manifest" && ! grep -E -- '--filesystem|--share=network' "$manifest" &&
        (($(grep -c '"url"' "$manifest") == $(grep -cE '"sha256": "[0-9a-f]{64}"|"commit": "[0-9a-f]{40}"' "$manifest")))
}

check "desktop file" desktop-file-validate "$build_dir/resources/$id.desktop"
check "metainfo" metainfo
check "MIME types" mime_types
check "schema" glib-compile-schemas --strict --dry-run "$source_dir/resources"
check "icon" xmllint --noout "$source_dir/resources/icons/scalable/apps/$id.svg"
check "manual pages" mandoc -Tlint -Wwarning "$source_dir"/resources/*.1
check "the manual names each command" manual_names_each_command
check "German is complete" translation de
check "Spanish is complete" translation es
check "Flatpak manifest" flatpak_manifest
echo "1..$count"
