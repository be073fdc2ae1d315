#!/usr/bin/env bash
# Runs the known-answer cases of ../shared, where that folder exists, and reports in TAP.
set -uo pipefail
check=$(dirname "$0")/../../shared/check
groups=(predict limits files receiver network filter released verdicts)

echo "1..${#groups[@]}"
for index in "${!groups[@]}"; do
    title="$((index + 1)) shared check: ${groups[index]}"
    if [[ ! -f $check ]]; then
        echo "ok $title # SKIP there is no ../shared"
    elif python3 "$check" "$1" "${groups[index]}" | sed 's/^/# /'; then
        echo "ok $title"
    else
        echo "not ok $title"
    fi
done
