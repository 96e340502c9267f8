#!/bin/sh
# Runs the synthetic regression experiment on METIS graph files; see docs/experiment.md.
# Usage: scripts/synthetic.sh [flags] GRAPH...    (-h lists the flags)
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
trap 'exit 130' INT TERM
go build -C "$root" -o "$tmp/synthetic" ./bench/internal/synthetic
"$tmp/synthetic" "$@"
