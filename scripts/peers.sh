#!/bin/sh
# Measures the presets and penalties beside ffmpeg's dctdnoiz, nlmeans and bm3d,
# prints a Markdown table and draws docs/peers.png. It needs ffmpeg, the images
# that scripts/fetch-images.sh gets, and a quiet machine.
#
#   scripts/peers.sh [-images DIR] [-chart FILE] [-rounds N]
#
# Relative paths start at the top of the repository.
set -eu
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
go build -o "$work/denoise" ./cmd/denoise
go run ./bench/internal/peers -denoise "$work/denoise" "$@"
